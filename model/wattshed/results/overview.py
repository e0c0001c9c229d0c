"""The headline figures of a run."""

import pandas as pd

from wattshed.project.familiar import familiar
from wattshed.project.problems import figure, in_words
from wattshed.results import capacity, energy, money
from wattshed.results.figure import Figure
from wattshed.results.study import Scope, Study
from wattshed.results.valuation import average_cost


def imbalance_warning(study: Study) -> str:
    """Empty unless the plan rests on a priced shortfall or surplus, in any region."""
    sentences = []
    for table, words in (("vDummyImport", "is not supplied"), ("vDummyExport", "is dumped")):
        flows = study.table(table)
        for commodity, rows in flows[flows["value"] > 1e-7].groupby("comm", sort=False):
            total = study.times_period_length(rows)["value"].sum()
            sentences.append(
                f"{figure(total)} {study.unit(commodity)} of {commodity} {words}, in"
                f" {in_words(rows['region'].unique())} in the periods of {in_words(sorted(rows['year'].unique()))}."
            )
    return " ".join([*sentences, "Its price is part of the costs shown."]) if sentences else ""


def headlines(study: Study, scope: Scope) -> pd.DataFrame:
    """A row for each figure, with its Value and Unit."""
    invested = pd.concat(
        [study.table(name)[["region", "year", "value"]] for name in ("vTechInv", "vStorageInv", "vTradeInv")]
    )
    rows = {
        "Total discounted cost": (scope.of(study.costs, "region")["discounted"].sum(), study.money),
        "Investment, all years": (study.times_period_length(scope.of(invested, "region"))["value"].sum(), study.money),
    }
    for emission in study.emissions[:1]:
        flows = Scope(scope.region, comm=emission).of(study.flows, "region", "comm")
        emitted = study.times_period_length(flows[~flows["role"].isin(("shortfall", "surplus"))])["value"].sum()
        rows[f"{emission} emitted, all years"] = (emitted, study.unit(emission))
    if (cost := average_cost(study, scope)) is not None:
        unit = f"{study.money}/{study.unit(scope.comm)}"
        factor, unit = familiar(unit) or (1.0, unit)
        rows[f"Average cost of {scope.comm}"] = (factor * cost, unit)
    return pd.DataFrame.from_dict(rows, orient="index", columns=["Value", "Unit"]).rename_axis("Figure")


def overview(study: Study, scope: Scope) -> list[Figure]:
    tiles = Figure("Headline figures", "tiles", headlines(study, scope))
    charts = [capacity.capacity(study, scope)[0], energy.generation(study, scope), money.yearly_costs(study, scope)]
    return [tiles, *charts, *energy.emissions(study, scope)[: bool(study.emissions)]]
