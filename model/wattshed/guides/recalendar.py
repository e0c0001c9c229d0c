"""Change a model's calendar, and carry its data over."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from wattshed.checks import time
from wattshed.project.edits import put, value_at, view_of, with_view
from wattshed.project.keys import ANNUAL, timeframes_of
from wattshed.project.problems import InputError, describe_path
from wattshed.project.rows import Rows
from wattshed.project.scenarios import Model
from wattshed.project.walk import walk
from wattshed.resolve.calendar import Calendar
from wattshed.resolve.clock import Clock
from wattshed.resolve.series import lookup_rows
from wattshed.schema.fields import Field, Parameter, Selection, Timeframe
from wattshed.schema.model import KINDS, Path

_OTHER = "\0"  # a label that no row names, which picks the rows for "all"


@dataclass(frozen=True)
class Move:
    """The model on its new calendar, with what was converted and what needs the user's hand."""

    model: Model
    converted: list[str]
    left: list[str]


def change_calendar_in(model: Model, scenario: str | None, calendar: Model) -> Move:
    """The change as an edit of the base, or of one scenario alone."""
    if scenario is None:
        return change_calendar(model, calendar)
    move = change_calendar(view_of(model, scenario), calendar)
    return replace(move, model=with_view(model, scenario, move.model))


def change_calendar(model: Model, calendar: Model) -> Move:
    """Profiles are averaged hour by hour, and amounts per slice keep their yearly totals.

    In the base, every scenario that does not set its own calendar is converted too. Nothing is
    dropped: what cannot be converted stays, and the checks point at it.
    """
    mover = _Mover(model.get("calendar", {}), calendar)
    moved = put(model, ("calendar",), calendar or None)
    owners: list[Path] = [()] + [
        ("scenarios", name, "changes")
        for name, data in model.get("scenarios", {}).items()
        if "calendar" not in data.get("changes", {})
    ]
    for root in owners:
        for section, kind in KINDS.items():
            for name, data in (value_at(model, (*root, section)) or {}).items():
                whole = {**value_at(model, (section, name), {}), **(data or {})}
                for path, field, value in walk(kind, data or {}, (*root, section, name)):
                    if (new := mover.convert(field, value, path, timeframes_of(model, section, whole))) is not None:
                        moved = put(moved, path, new)
    return Move(moved, mover.converted, mover.left)


class _Mover:
    def __init__(self, old: Model, new: Model) -> None:
        self.converted: list[str] = []
        self.left: list[str] = []
        self.new = Calendar(new)
        self.old = self.new
        self.clocks: tuple[Clock, Clock] | None = None
        if not any(time.calendar_problems(old)):
            self.old = Calendar(old)
            try:
                self.clocks = (Clock(self.old), Clock(self.new))
            except InputError as error:
                self.left += [f"Nothing could be converted. {problem}" for problem in error.problems]

    def _new_level(self, timeframe: str | None) -> int:
        if timeframe in self.new.levels:
            return self.new.levels.index(timeframe)
        was_finest = timeframe in (None, self.old.levels[-1])
        return self.new.finest if was_finest else min(1, self.new.finest)

    def convert(self, field: Field, value: Any, path: Path, timeframes: list[str | None]) -> Any:
        """The new value, or None to leave it."""
        place = ", ".join(describe_path(path, symbols=False))
        if isinstance(field, Timeframe) and value not in self.new.levels:
            level = self.new.levels[self._new_level(value)]
            self.converted.append(f"{place}: {value} becomes {level}.")
            return level
        named: list[str] = []
        if isinstance(field, Selection) and value.get("slice") not in (None, "all"):
            named = value["slice"]
        elif isinstance(field, Parameter) and "slice" in field.keys:
            rows = Rows.of(value)
            named = rows.labels("slice")
            is_amount = field.unit.endswith("/slice")
            # These hold on the very slice that they name, so an average would mean something else.
            convertible = not field.name.startswith(("afs_", "rhs", "coef")) and self.clocks is not None
            known = all(name in self.old.number for name in named) and set(timeframes) <= {None, *self.old.levels}
            if convertible and known and (is_amount or set(named) - {ANNUAL}):
                old_level = max(self.old.level(name, self.old.finest) for name in timeframes)
                new_level = max(map(self._new_level, timeframes))
                if not self._same_slices(old_level, new_level):
                    how = "keeps its yearly total" if is_amount else "is averaged by the hour"
                    self.converted.append(f"{place} {how}.")
                    return self._rows(field, rows, old_level, new_level, is_amount)
        if any(name not in self.new.number for name in named):
            self.left.append(f"{place} names slices that are gone.")
        return None

    def _same_slices(self, old_level: int, new_level: int) -> bool:
        shares = (self.old.share[self.old.at_level[old_level]], self.new.share[self.new.at_level[new_level]])
        return self.old.slices(old_level) == self.new.slices(new_level) and bool(np.allclose(*shares))

    def _rows(self, field: Parameter, rows: Rows, old_level: int, new_level: int, is_amount: bool) -> Rows | float:
        assert self.clocks is not None
        old, new = self.old, self.new
        keys = [key for key in rows.keys if key not in ("slice", "year")]
        labels = [rows.labels(key) + [_OTHER] * (None in rows.keys[key]) for key in keys]
        years = sorted(rows.labels("year"))
        slices: list[Any] = new.slices(new_level) if new_level else [None]
        records = []
        for combination, year in product(product(*labels), years or [None]):
            cells = {key: np.array(label, dtype=object) for key, label in zip(keys, combination, strict=True)}
            cells |= {"slice": old.at_level[old_level], "year": np.array(year or 0)}
            values = np.broadcast_to(lookup_rows(field, rows, cells, old), len(cells["slice"]))
            rates = values / old.share[cells["slice"]] if is_amount else values
            fine = self.clocks[1].to_slices(
                self.clocks[0].to_hours(
                    old.relevel(rates, old_level, old.finest) * np.ones(len(old.at_level[old.finest]))
                )
            )
            moved = np.broadcast_to(new.relevel(fine, new.finest, new_level), len(slices))
            if is_amount:
                moved = moved * new.share[new.at_level[new_level]]
                # The old shares need not have been whole hours.
                moved = moved * (values.sum() / moved.sum()) if 0 < abs(moved.sum()) < np.inf else moved
            given = {key: label for key, label in zip(keys, combination, strict=True) if label != _OTHER}
            records += [
                {**given, "year": year, "slice": name, "value": value}
                for name, value in zip(slices, moved.tolist(), strict=True)
                if value == value  # x_fx has no value where no row gives one
            ]
        return Rows.from_records(records).simplified()
