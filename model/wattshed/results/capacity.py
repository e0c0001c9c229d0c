"""Capacity, and what is added and retired."""

from collections.abc import Iterator

import pandas as pd

from wattshed.project.labels import main_commodity
from wattshed.results.figure import Figure, nothing, spread
from wattshed.results.study import Scope, Study

_ASSETS = (
    ("technologies", "tech", "vTechCap", "vTechNewCap"),
    ("storages", "stg", "vStorageCap", "vStorageNewCap"),
    ("trades", "trade", "vTradeCap", "vTradeNewCap"),
)


def _long(study: Study, scope: Scope, *, added: bool) -> pd.DataFrame:
    """label, year and value, with a `chart` for each set that may be added up."""
    parts = []
    for section, key, installed, new in _ASSETS:
        objects = study.model.get(section, {})
        names = [name for name, data in objects.items() if main_commodity(data) == scope.comm]
        table = study.table(new if added else installed)
        if section == "trades":
            names = [
                n
                for n in names
                if scope.region is None or any(scope.region in route for route in objects[n].get("routes", ()))
            ]
        else:
            table = scope.of(table, "region")
        for name in names:
            unit = study.capacity_unit(section, name)
            # Power of storage adds to that of plant. Lines, and stores measured in energy, do not.
            noun = "Trade capacity" if section == "trades" else "Capacity"
            noun = "Storage capacity" if section == "storages" and "duration" not in objects[name] else noun
            parts.append(
                table.loc[table[key] == name, ["year", "value"]].assign(
                    label=study.label(section, name), noun=noun, unit=unit
                )
            )
    return pd.concat(parts) if parts else pd.DataFrame(columns=["year", "value", "label", "noun", "unit"])


def _by_chart(study: Study, table: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    for (noun, unit), part in table.groupby(["noun", "unit"], sort=False):
        if not (data := spread(part, "year", "label", study.years, "Year")).empty:
            yield noun, unit, data


def capacity(study: Study, scope: Scope) -> list[Figure]:
    charts = _by_chart(study, _long(study, scope, added=False))
    figures = [Figure(f"{noun} for {scope.comm}", "bars", data, unit) for noun, unit, data in charts]
    return figures or [nothing("Capacity", f"Nothing with capacity has {scope.comm} as its main product here.")]


def additions_and_retirements(study: Study, scope: Scope) -> list[Figure]:
    """Whatever the change in capacity leaves unexplained by additions has retired."""
    installed = {(noun, unit): data for noun, unit, data in _by_chart(study, _long(study, scope, added=False))}
    added = {
        (noun, unit): data
        for noun, unit, data in _by_chart(study, study.times_period_length(_long(study, scope, added=True)))
    }
    lengths = pd.Series(study.system.length)
    figures = []
    for (noun, unit), total in installed.items():
        new = added.get((noun, unit), total * 0).reindex(columns=total.columns, fill_value=0.0)
        retired = (total.diff() - new).fillna(0.0)
        retired = retired.where(retired.abs() > 1e-7 * total.max().max(), 0.0).add_suffix(", retired")
        data = pd.concat([new, retired], axis=1)
        if not (data := data.loc[:, data.any()]).empty:
            note = "Additions are above zero, and retirements below."
            figures += [
                Figure(
                    f"{noun} added and retired over each whole period", "bars", data, f"{unit} per period", note=note
                ),
                Figure(
                    f"{noun} added and retired in each year of a period",
                    "bars",
                    data.div(lengths, axis=0).rename_axis("Year"),
                    f"{unit} per year",
                    note=note,
                ),
            ]
    return figures or [nothing("Additions and retirements", f"No capacity for {scope.comm} is built or retired here.")]
