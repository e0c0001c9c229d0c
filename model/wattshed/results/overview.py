"""The headline figures of a run."""

import pandas as pd

from wattshed.project.familiar import familiar
from wattshed.project.problems import figure, in_words
from wattshed.results import capacity, energy, money
from wattshed.results.figure import Figure
from wattshed.results.study import Scope, Study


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


def average_cost(study: Study, scope: Scope) -> float | None:
    """The discounted cost of providing the commodity, over the discounted amount delivered.

    It counts the technologies that make it, with their inputs at the model's prices, and its
    supplies, imports, storage and trade links. Taxes, policy prices and shortfalls are left out.
    """
    system = study.system

    def discounted(table: pd.DataFrame) -> float:
        rows = scope.of(table, "region")
        return float(
            sum(value * system.discount_factor[r, y] for r, y, value in rows[["region", "year", "value"]].to_numpy())
        )

    makers = [technology.name for technology in system.technologies if technology.outputs[0] == scope.comm]
    owners = (
        ("tech", makers, ("vTechEac", "vTechOMCost", "tech_purchases")),
        ("stg", [s.name for s in system.storages if s.commodity == scope.comm], ("vStorageEac", "vStorageOMCost")),
        ("trade", [link.name for link in system.trades if link.commodity == scope.comm], ("vTradeEac",)),
        ("sup", [u.name for u in system.supplies if u.commodity == scope.comm], ("vSupCost",)),
    )
    cost = sum(
        discounted(study.table(name)[study.table(name)[key].isin(names)])
        for key, names, tables in owners
        for name in tables
    )
    bought = scope.of(study.table("vImportRow"), "comm")
    if len(bought):
        rows = [(deal.name, *cell) for deal in system.imports for cell in deal.cells(deal["price"])]
        priced = bought.merge(pd.DataFrame(rows, columns=["imp", "region", "year", "slice", "price"]))
        cost += discounted(priced.assign(value=priced["value"] * priced["price"]))
    flows = scope.of(study.flows, "comm")
    # Use, less what was not supplied. For one region, trade counts: it bears the cost of what it sends.
    counted = ((flows["value"] < 0) & ~flows["section"].isin(("storages", "trades")) & (flows["role"] != "surplus")) | (
        flows["role"] == "shortfall"
    )
    counted |= (flows["role"] == "trade") & (scope.region is not None)
    delivered = -discounted(flows[counted].groupby(["region", "year"], as_index=False)["value"].sum())
    return cost / delivered if delivered > 1e-9 else None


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
