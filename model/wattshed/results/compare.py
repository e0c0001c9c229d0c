"""Several runs side by side and as differences from the first, beside the inputs that differ."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from wattshed.project.edits import differences, value_at
from wattshed.project.labels import value_in_words
from wattshed.project.problems import describe_path, in_words
from wattshed.results.figure import Figure, nothing
from wattshed.results.overview import headlines
from wattshed.results.study import Scope, Study
from wattshed.results.views import VIEWS

_NOISE = 1e-7
COMPARABLE = ("Capacity", "Production and use", "Emissions", "Costs")


def _has_region(study: Study, scope: Scope) -> bool:
    return scope.region in (None, *study.system.regions)


def _absence(studies: Mapping[str, Study], scope: Scope) -> str:
    without = [name for name, study in studies.items() if not _has_region(study, scope)]
    return f" {scope.region} is not in {in_words(without)}." if without else ""


def headline_table(studies: Mapping[str, Study], scope: Scope) -> Figure:
    columns = {}
    for name, study in studies.items():
        rows = headlines(study, study.complete(scope))[: None if _has_region(study, scope) else 0]
        columns[name] = pd.Series(rows["Value"].to_numpy(dtype=float), index=rows.index + " (" + rows["Unit"] + ")")
    table = pd.DataFrame(columns).reindex(
        list(dict.fromkeys(row for column in columns.values() for row in column.index))
    )
    first, *others = studies
    for name in others:
        change = table[name] - table[first]
        title = "Difference" if len(others) == 1 else f"{name}, difference"
        table[title] = change.mask(change.abs() <= _NOISE * table[first].abs(), 0.0)
    return Figure(
        "Headline figures",
        "table",
        table.rename_axis("Figure"),
        note=f"Differences are from {first}.{_absence(studies, scope)}",
    )


def input_differences(studies: Mapping[str, Study]) -> Figure:
    first, *others = (study.model for study in studies.values())
    paths = dict.fromkeys(path for other in others for path, _, _ in differences(first, other))
    rows = [
        [", ".join(describe_path(path, symbols=False))]
        + [value_in_words(study.model, path, value_at(study.model, path)) for study in studies.values()]
        for path in paths
    ]
    if not rows:
        return nothing("Inputs that differ", "These runs have the same inputs.")
    return Figure("Inputs that differ", "table", pd.DataFrame(rows, columns=["Input", *studies]))


def compare_view(studies: Mapping[str, Study], view: str, scope: Scope) -> list[Figure]:
    """Charts are paired by title and unit, so nothing is subtracted across units."""
    paired: dict[tuple[str, str], dict[str, Figure]] = {}
    for name, study in studies.items():
        is_there = _has_region(study, scope) and scope.comm in (None, *study.system.commodities)
        for figure in VIEWS[view].figures(study, scope) if is_there else ():
            if figure.shape == "bars":
                paired.setdefault((figure.title, figure.unit), {})[name] = figure
    first, *others = studies
    figures = []
    for (title, unit), by_run in paired.items():
        series = list(dict.fromkeys(column for figure in by_run.values() for column in figure.data.columns))
        in_other_unit = {name for (other, _), runs in paired.items() if other == title for name in runs} - by_run.keys()
        filled = {
            name: (
                by_run[name].data if name in by_run else pd.DataFrame(index=pd.Index(study.years, name="Year"))
            ).reindex(columns=series, fill_value=0.0)
            for name, study in studies.items()
            if name not in in_other_unit
        }
        together = (
            pd.concat(filled, names=["Run", "Year"])
            .swaplevel()
            .sort_index(level="Year", sort_remaining=False, kind="stable")
        )
        together.index = pd.Index([f"{year} {run}" for year, run in together.index], name="Year and run")
        figures.append(Figure(title, "bars", together, unit, note=_absence(studies, scope).strip()))
        for name in others if first in filled else ():
            if name in filled:
                change = (filled[name] - filled[first]).dropna(how="all")
                change = change.mask(change.abs() <= _NOISE * together.abs().max().max(), 0.0)
                change = change.loc[:, change.any()]
                figure = Figure(f"{title}: {name} less {first}", "bars", change, unit)
                figures.append(
                    replace(figure, note="There is no difference in the years that both have.")
                    if figure.is_empty
                    else figure
                )
    return figures or [nothing(view, "None of these runs has anything to show here.")]
