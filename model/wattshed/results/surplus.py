"""What is made but not used. The solver is as happy to make free power and dump it as to curtail it."""

import pandas as pd

from wattshed.resolve.assets import Technology
from wattshed.results.study import Scope, Study

_PLACE = ["region", "year", "slice"]


def follows_weather(technology: Technology) -> bool:
    return any(link["bound"] in ("af_up", "af_fx") for link in technology.data.get("weather", ()))


def unused(study: Study, scope: Scope) -> pd.DataFrame:
    """By region, year and slice. An emission is released, not unused."""
    left = scope.of(study.table("vBalance"), "region", "comm")
    return left[(left["value"] > 0) & (scope.comm not in study.emissions)]


def spilled(study: Study, scope: Scope) -> pd.DataFrame:
    """`tech`, `region`, `year` and `value`: each slice's surplus, shared among the plants that follow the weather."""
    made = scope.of(study.table("vTechOut"), "region", "comm")
    made = made[made["tech"].isin([h.name for h in study.system.technologies if follows_weather(h)])]
    left = pd.concat([unused(study, scope), scope.of(study.table("vDummyExport"), "region", "comm")])
    left = left.groupby(_PLACE, as_index=False)["value"].sum().rename(columns={"value": "left"})
    made = study.on_own_slices(str(scope.comm), made).merge(left)
    share = (made["left"] / made.groupby(_PLACE)["value"].transform("sum")).clip(0, 1)
    return made.assign(value=made["value"] * share)[["tech", "region", "year", "value"]]
