"""Turn one number into a row for each region, year or slice, without changing what it means."""

import math
from typing import Any

import numpy as np

from wattshed.checks import time
from wattshed.checks.run import errors_in
from wattshed.project.edits import value_at
from wattshed.project.flows import flows_for
from wattshed.project.keys import key_choices, timeframes_of
from wattshed.project.labels import main_commodity
from wattshed.project.problems import InputError
from wattshed.project.rows import Rows
from wattshed.project.scenarios import Model
from wattshed.resolve.calendar import Calendar
from wattshed.resolve.periods import Periods
from wattshed.resolve.series import Series
from wattshed.schema.fields import Parameter
from wattshed.schema.model import Path, field_at


def usual_value(parameter: Parameter) -> float:
    """What a new row starts with."""
    return 0.0 if math.isnan(parameter.default) else parameter.default


def labels_for(model: Model, path: Path, key: str) -> list[Any]:
    """The labels of a key that matter to this parameter."""
    parameter, owner = field_at(path), value_at(model, path[:2], {}) if path[0] != "settings" else {}
    assert isinstance(parameter, Parameter)
    if key in ("year", "slice"):
        if errors := errors_in(time.problems(model)):
            raise InputError("The years and the calendar must be mended first.", errors)
        if key == "year":
            return Periods(model["horizon"]).milestones
        calendar = Calendar(model.get("calendar", {}))
        timeframes = timeframes_of(model, str(path[0]), owner)
        return calendar.slices(
            max(calendar.levels.index(name) if name in calendar.levels else calendar.finest for name in timeframes)
        )
    if key == "comm" and parameter.flows:
        return flows_for(parameter.flows, owner)
    if key in ("src", "dst") and "routes" in owner:
        return list(dict.fromkeys(route[key == "dst"] for route in owner["routes"]))
    choices = key_choices(model, path, key)
    if key == parameter.needs_key:  # an emission is the likeliest side flow, and itself the least
        own = path[1] if path[0] == "commodities" else main_commodity(owner)
        return sorted(choices, key=lambda name: (name == own, "CO2" not in name))
    return [name for name in choices if key != "region" or name in owner.get("regions", choices)]


def vary_by(model: Model, path: Path, key: str) -> Rows:
    """Each row that lacks the key becomes one for each label, unless that label has its own."""
    parameter = field_at(path)
    assert isinstance(parameter, Parameter)
    rows = Rows.of(value_at(model, path, usual_value(parameter)))
    labels = labels_for(model, path, key)
    general = np.array([label is None for label in rows.column(key)], dtype=bool)
    if not labels or not general.any():
        return rows
    copies = rows.take(np.repeat(np.flatnonzero(general), len(labels)))
    column = np.tile(np.array(labels, dtype=object), general.sum())
    own, spread = rows.take(~general), Rows(copies.keys | {key: column}, copies.values)
    if not len(own):
        return spread
    both = own.followed_by(spread)
    series = Series(both).of_row
    return both.take((np.arange(len(both)) < len(own)) | ~np.isin(series, series[: len(own)]))
