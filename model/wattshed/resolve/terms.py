"""Which entries of a variable a user's term takes, at what weight, into which constraint."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from wattshed.project.scenarios import Model
from wattshed.resolve.entity import Cell, Frame
from wattshed.resolve.series import lookup
from wattshed.schema.fields import Parameter
from wattshed.schema.policy import CONSTRAINT, TERM
from wattshed.schema.variables import SLICE_KEYS, VARIABLES, YEAR_KEYS

EACH = ("region", "year", "slice")


def at_points(
    frame: Frame, parameter: Parameter, data: Model, dimensions: tuple[str, ...], keys: list[Cell]
) -> list[float]:
    """A parameter at each of some indices. A dimension whose labels are None is left out."""
    cells: dict[str, Any] = {}
    for dimension, labels in zip(dimensions, zip(*keys, strict=True), strict=False):
        if labels[0] is None:
            continue
        if dimension == "slice":
            cells[dimension] = frame.calendar.numbers(labels)
        else:
            cells[dimension] = np.array(labels, dtype=int if dimension in YEAR_KEYS else object)
    values = lookup(parameter, data, cells, frame.calendar) if keys else np.zeros(0)
    return list(np.broadcast_to(values, len(keys)).tolist())


def weighted_entries(frame: Frame, term: Model, keys: list[Cell]) -> Iterator[tuple[Cell, float]]:
    """The indices of the term's variable that pass its `where`, each with its multiplier."""
    dimensions = VARIABLES[term["variable"]].dimensions
    for dimension, names in term.get("where", {}).items():
        at, wanted = dimensions.index(dimension), set(names)
        if dimension in SLICE_KEYS:
            wanted = {name for name, path in frame.calendar.lineage.items() if wanted & set(path)}
        keys = [key for key in keys if key[at] in wanted]
    weights = at_points(frame, TERM.parameters["coef"], term, dimensions, keys)
    gaps = frame.periods.length | {year: later - year for year, later in pairwise(frame.periods.milestones)}
    for key, weight in zip(keys, weights, strict=True):
        if term.get("compound"):
            weight = math.copysign(abs(weight) ** gaps[key[dimensions.index("year")]], weight)
        years = frame.periods.length[key[dimensions.index("year")]] if term.get("cumulative") else 1
        if term.get("per_share"):
            weight /= float(frame.calendar.share[frame.calendar.number[key[dimensions.index("slice")]]])
        yield key, weight * years


class Instances:
    """The (region, year, slice) indices at which one user constraint holds.

    A dimension that it does not run over is None.
    """

    def __init__(self, frame: Frame, data: Model) -> None:
        self.frame, self.data = frame, data
        everything: dict[str, list[Any]] = {
            "region": frame.regions,
            "year": frame.periods.milestones,
            "slice": frame.calendar.slices(frame.calendar.finest),
        }
        self.axes: dict[str, dict[Any, None]] = {dimension: {None: None} for dimension in EACH}
        self.each = data.get("for_each", {})
        for dimension, listed in self.each.items():
            self.axes[dimension] = dict.fromkeys(everything[dimension] if listed == "all" else listed)
        if "region" in self.each:
            self.axes["region"] = {r: None for r in self.axes["region"] if r in frame.regions}
        if any(term.get("previous_year") for term in data["terms"]):
            self.axes["year"].pop(frame.periods.milestones[0], None)
        self.keys: list[Cell] = list(product(*self.axes.values()))
        self._next_milestone = dict(pairwise(frame.periods.milestones))

    @property
    def limits(self) -> list[float]:
        return at_points(self.frame, CONSTRAINT.parameters["rhs"], self.data, EACH, self.keys)

    def fed_by(self, term: Model, key: Cell) -> Iterator[Cell]:
        """The instances that agree with one entry on the dimensions that its variable has."""
        labels = dict(zip(VARIABLES[term["variable"]].dimensions, key, strict=True))
        matches = []
        for dimension, axis in self.axes.items():
            if dimension not in self.each or dimension not in labels:
                matches.append(list(axis))
                continue
            candidates: tuple[Any, ...] = (labels[dimension],)
            if dimension == "slice":
                candidates = self.frame.calendar.lineage[labels[dimension]]
            elif dimension == "year" and term.get("previous_year"):
                candidates = (self._next_milestone.get(labels[dimension]),)
            matches.append([label for label in candidates if label in axis])
        return product(*matches)
