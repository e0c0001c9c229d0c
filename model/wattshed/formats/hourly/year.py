"""Put readings on the 8,760 hours of one year. Every adjustment is noted; no gap is filled."""

from __future__ import annotations

from calendar import isleap
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from wattshed.formats.hourly.table import Readings, find_readings
from wattshed.formats.sheets.sheet import Faults, Sheet
from wattshed.project.notation import counted
from wattshed.project.problems import InputError, in_words
from wattshed.resolve.periods import Array
from wattshed.schema.units import HOURS_IN_DAY, HOURS_IN_YEAR

Minutes = NDArray[np.int64]

_STEPS = (5, 10, 15, 20, 30, 60, 120, 180)
_HOUR, _DAY = 60, 24 * 60
_LEAP_DAY = slice(59 * HOURS_IN_DAY, 60 * HOURS_IN_DAY)
_WIDEST_ZONE = 14 * _HOUR
_EPOCH = datetime(1970, 1, 1)


@dataclass(frozen=True)
class HourlyYear:
    """Each column has 8,760 values, with NaN in its gaps. `years` are those in the file."""

    columns: dict[str, Array]
    notes: list[str]
    years: list[int]


def read_year(sheets: list[Sheet], source: str, decimal: str | None = None, year: int | None = None) -> HourlyYear:
    readings = find_readings(sheets, source, decimal)
    notes: list[str] = []
    years: list[int] = []
    if readings.stamps is None:
        step, hours = _undated_step(len(readings.rows), source)
        positions: Minutes = np.arange(len(readings.rows))
        notes.append("The file has no dates, so its first line is taken as 1 January, 00:00.")
    else:
        minutes = _minutes(readings.stamps, notes)
        step = _step(minutes, source)
        minutes = _without_summer_time(minutes, step, notes)
        positions, hours, years = _positions(minutes, step, year, notes)
    if step != _HOUR:
        how = "averaged over each hour" if step < _HOUR else "held for each hour of its step"
        notes.append(f"Values come every {step} minutes. Each is taken as a rate (power), {how}.")
    if hours > HOURS_IN_YEAR:
        notes.append("29 February is left out, since a model's year has 365 days.")
    _refuse_clashes(readings, positions, source)
    columns = {name: _on_hours(values, positions, step, hours) for name, values in readings.columns.items()}
    return HourlyYear(columns, notes, years)


def _undated_step(count: int, source: str) -> tuple[int, int]:
    for step in _STEPS:
        for hours in (HOURS_IN_YEAR, HOURS_IN_YEAR + HOURS_IN_DAY):
            if count * step == hours * _HOUR:
                return step, hours
    raise InputError(
        f"{source} has {counted(count)} lines of values and no dates. A year has 8,760 hours (8,784 in a"
        " leap year). Add the missing lines, or a column of dates to show where the gaps are."
    )


def _minutes(stamps: list[datetime], notes: list[str]) -> Minutes:
    offsets = {stamp.utcoffset() for stamp in stamps} - {None}
    standard = min((offset for offset in offsets if offset is not None), default=timedelta(0))
    if len(offsets) > 1:
        notes.append("Summer time is moved back to standard time.")
    clock = (
        stamp.replace(tzinfo=None) - (standard if (offset := stamp.utcoffset()) is None else offset) + standard
        for stamp in stamps
    )
    minutes = np.array([round((moment - _EPOCH).total_seconds() / 60) for moment in clock], dtype=np.int64)
    return _as_one_year(minutes, notes)


def _as_one_year(minutes: Minutes, notes: list[str]) -> Minutes:
    """A typical meteorological year takes each month from another year."""
    moments = minutes.astype("datetime64[m]")
    months = moments.astype("datetime64[M]")
    if len(np.unique(months)) != 12 or np.ptp(minutes) < 367 * _DAY or len(np.unique(months.astype(int) % 12)) != 12:
        return minutes
    notes.append("Its months come from different years, and are put together as one.")
    within = (moments - months).astype(np.int64)
    leap = ((months.astype(int) % 12 == 1) & (within >= 28 * _DAY)).any()
    starts = np.datetime64("2000-01" if leap else "2001-01") + months.astype(int) % 12
    return np.asarray(starts.astype("datetime64[m]").astype(np.int64) + within)


def _step(minutes: Minutes, source: str) -> int:
    gaps = sorted(np.diff(np.unique(minutes)).tolist())
    step = int(gaps[len(gaps) // 2]) if gaps else 0
    if step not in _STEPS:
        raise InputError(
            f"The times in {source} are {counted(step)} minutes apart. Steps from 5 minutes to 3 hours can be read."
            ' If the time of day has a column of its own, head it "Hour".'
        )
    return step


def _without_summer_time(minutes: Minutes, step: int, notes: list[str]) -> Minutes:
    """On a local clock, one night lacks an hour and another has one twice."""
    newest_first = minutes[0] > minutes[-1]
    minutes = (minutes[::-1] if newest_first else minutes).copy()
    distinct, firsts, counts = np.unique(minutes, return_index=True, return_counts=True)
    per_hour = max(_HOUR // step, 1)

    def at_night(moments: Minutes) -> Minutes:
        months = moments.astype("datetime64[m]").astype("datetime64[M]").astype(int) % 12 + 1
        return moments[np.isin(months, (2, 3, 4, 9, 10, 11)) & ((moments + _HOUR) % _DAY < 5 * _HOUR)]

    skipped = at_night(distinct[:-1][np.diff(distinct) == step + _HOUR] + step)
    doubled = at_night(distinct[counts == 2])[::per_hour]
    if step <= _HOUR and len(doubled) and len(skipped) == len(doubled):
        changes = np.sort(np.concatenate([skipped, doubled + _HOUR]))
        starts_in_summer = changes[0] not in skipped
        summer = np.searchsorted(changes, minutes, side="right") % 2 != starts_in_summer
        repeated = np.ones(len(minutes), dtype=bool)
        repeated[firsts] = False
        minutes -= _HOUR * (summer & ~repeated)
        notes.append("The missing and the doubled hour of daylight saving are evened out, to standard time.")
    return minutes[::-1] if newest_first else minutes


def _positions(minutes: Minutes, step: int, year: int | None, notes: list[str]) -> tuple[Minutes, int, list[int]]:
    """Each reading's step of the year (-1 if it is left out), the year's hours, and the years."""
    year_of = minutes.astype("datetime64[m]").astype("datetime64[Y]").astype(int) + 1970
    found, counts = np.unique(year_of, return_counts=True)
    years = found[counts * step > 180 * _DAY].tolist() or [int(found[counts.argmax()])]
    first, span = int(minutes.min()), int(np.ptp(minutes)) + step
    year = year if year is not None and year in years else int(years[0])
    new_year = round((datetime(year, 1, 1) - _EPOCH).total_seconds() / 60)
    hours = HOURS_IN_YEAR + HOURS_IN_DAY * isleap(year)
    if span == hours * _HOUR and abs(first - new_year) <= _WIDEST_ZONE:
        if not 0 <= first - new_year < step:
            notes.append(f"Its first line, {_moment(first)}, is taken as the first hour of {year}.")
        return (minutes - first) // step, hours, [year]
    if (
        span <= (HOURS_IN_YEAR + HOURS_IN_DAY) * _HOUR
        and len(found) > 1
        and first - new_year not in range(-_WIDEST_ZONE, _WIDEST_ZONE)
    ):
        notes.append(f"It starts on {_moment(first)}, and is wrapped round to start in January.")
        within = minutes - (year_of - 1970).astype("datetime64[Y]").astype("datetime64[m]").astype(np.int64)
        is_leap = np.array([isleap(number) for number in year_of.tolist()])
        on_leap_day = is_leap & (within // _DAY == 59)
        within -= _DAY * (is_leap & (within // _DAY > 59))
        return np.where(on_leap_day, -1, within // step), HOURS_IN_YEAR, [year]
    if left_out := int((year_of != year).sum()):
        notes.append(f"Only {year} is used. {counted(left_out)} lines of other years are left out.")
    return np.where(year_of == year, (minutes - new_year) // step, -1), hours, years


def _moment(minutes: int) -> str:
    return f"{_EPOCH + timedelta(minutes=minutes):%d %b %Y %H:%M}"


def _refuse_clashes(readings: Readings, positions: Minutes, source: str) -> None:
    faults = Faults(source)
    _, firsts, same_as = np.unique(positions, return_index=True, return_inverse=True)
    values = np.column_stack(list(readings.columns.values()))
    earlier = firsts[same_as]
    differs = ~np.isclose(values, values[earlier], rtol=0, atol=0, equal_nan=True).all(axis=1)
    for line in np.flatnonzero(differs & (positions >= 0)):
        message = f"It has the same time as row {readings.rows[earlier[line]] + 1}, but other values."
        faults.add(readings.sheet.place(readings.rows[line]), message, "Keep one of the two.")
    faults.refuse_if_any()


def _on_hours(values: Array, positions: Minutes, step: int, hours: int) -> Array:
    steps = np.full(hours * _HOUR // step, np.nan)
    steps[positions[positions >= 0]] = values[positions >= 0]
    hourly = steps.reshape(hours, -1).mean(axis=1) if step <= _HOUR else np.repeat(steps, step // _HOUR)
    hourly[np.isinf(hourly)] = np.nan
    return np.delete(hourly, _LEAP_DAY) if hours > HOURS_IN_YEAR else hourly


def gaps_in_words(hourly: Array) -> str:
    """Empty if every hour has a value."""
    missing = np.flatnonzero(np.isnan(hourly)).tolist()
    spans = []
    for _, run in groupby(enumerate(missing), lambda pair: pair[1] - pair[0]):
        hours = [hour for _, hour in run]
        start = f"{datetime(2001, 1, 1) + timedelta(hours=hours[0]):%d %b %H:%M}".lstrip("0")
        spans.append(start if len(hours) == 1 else f"{counted(len(hours))} hours from {start}")
    return f"No value for {in_words(spans, 6)}." if spans else ""


def fill_gaps(hourly: Array) -> Array:
    """A straight line across each gap, with the year as a ring."""
    known = np.flatnonzero(~np.isnan(hourly))
    if not len(known):
        raise InputError("The column has no value in this year.")
    return np.interp(np.arange(HOURS_IN_YEAR), known, hourly[known], period=HOURS_IN_YEAR)
