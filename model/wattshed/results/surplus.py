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
    system, commodity = study.system, str(scope.comm)
    made = scope.of(study.table("vTechOut"), "region", "comm")
    made = made[made["tech"].isin([h.name for h in system.technologies if follows_weather(h)])]
    meets = {name: system.balance_slice(commodity, name) for name in made["slice"].unique()}
    made = made.assign(slice=made["slice"].map(meets).astype("str"))
    made = made.merge(unused(study, scope)[[*_PLACE, "value"]].rename(columns={"value": "left"}))
    share = (made["left"] / made.groupby(_PLACE)["value"].transform("sum")).clip(0, 1)
    return made.assign(value=made["value"] * share)[["tech", "region", "year", "value"]]
