"""Find the block of data in an hourly file: its dates, if any, and its columns of numbers."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wattshed.formats.sheets.layout import heading
from wattshed.formats.sheets.numbers import COMMA, POINT, decide_decimal, parse_number
from wattshed.formats.sheets.sheet import Cell, Faults, Sheet, as_text, column_letters, is_blank
from wattshed.formats.sheets.stamps import looks_like_date, parse_stamps
from wattshed.project.problems import InputError
from wattshed.resolve.periods import Array

_SHORTEST_RUN = 12  # so many lines of data in a row are the table, not a note about it
_ROWS_SAMPLED = 1000
_DATE_PARTS = ("year", "month", "day", "hour", "minute")


@dataclass(frozen=True)
class Readings:
    """Each column has NaN where its cell is no number. `rows` are the file's own, from 0."""

    sheet: Sheet
    rows: list[int]
    stamps: list[datetime] | None
    columns: dict[str, Array]


def _is_number(cell: Cell) -> bool:
    return any(parse_number(cell, mark) is not None for mark in (POINT, COMMA))


def _is_data(row: list[Cell]) -> bool:
    first = next((cell for cell in row if not is_blank(cell)), None)
    comment = isinstance(first, str) and first.startswith("#") and not re.match(r"#[A-Z/]+[!?0A]", first)
    numbers = [_is_number(cell) for cell in row if not is_blank(cell)]
    return not comment and (
        2 * sum(numbers) > len(numbers)
        or any(map(looks_like_date, row[:4]))
        or (len(numbers) == 2 and numbers[1] and not str(first).endswith(":"))
    )


def find_readings(sheets: list[Sheet], source: str, decimal: str | None) -> Readings:
    sheet = max(sheets, key=lambda candidate: len(candidate.rows))
    is_data = np.array([_is_data(row) for row in sheet.rows], dtype=int)
    inside = bytes(is_data.tolist()).find(b"\1" * _SHORTEST_RUN)
    if inside < 0:
        raise InputError(f"{source} has no column of numbers. It should have a line for each hour of a year.")
    sample = sheet.rows[inside + _SHORTEST_RUN - 1]
    dated = next((at for at in range(len(sample)) if _holds_dates(sheet, at, inside)), None)
    if dated is None:
        rows = _undated_rows(sheet, is_data, inside)
    else:
        rows = [row for row in range(len(sheet.rows)) if is_data[row] and looks_like_date(sheet.cell(row, dated))]
    above = (row for row in reversed(sheet.rows[: rows[0]]) if not all(map(is_blank, row)))
    header = next(above, [])
    header = header if len(header) >= sum(not is_blank(cell) for cell in sample) else []
    width = max(len(sheet.rows[row]) for row in rows)
    titles = [as_text(cell).strip() for cell in header] + [""] * (width - len(header))

    rows, stamps, used = _stamps(sheet, rows, dated, [heading(title) for title in titles], source)
    some = rows[::20]
    numeric = [at for at in range(width) if 2 * sum(_is_number(sheet.cell(row, at)) for row in some) > len(some)]
    numeric = [at for at in numeric if at not in used]
    if not numeric:
        raise InputError(f"{source} has dates, but no column of numbers beside them.")
    cells = ((sheet.place(row, at), sheet.cell(row, at)) for row in rows for at in numeric)
    mark = decimal or decide_decimal(cells, source, sheet.delimiter)
    columns = {
        _column_name(titles, at): np.array([parse_number(sheet.cell(row, at), mark) for row in rows], dtype=float)
        for at in numeric
    }
    return Readings(sheet, rows, stamps, columns)


def _column_name(titles: list[str], at: int) -> str:
    is_distinct = titles[at] and titles.count(titles[at]) == 1
    return titles[at] if is_distinct else f"{titles[at]} (column {column_letters(at)})".strip()


def _undated_rows(sheet: Sheet, is_data: NDArray[np.int_], inside: int) -> list[int]:
    """From under the header to the last number. A blank line between them is a missing hour."""
    first = inside
    while first and (is_data[first - 1] or all(map(is_blank, sheet.rows[first - 1]))):
        first -= 1
    numbered = np.flatnonzero(is_data[first:]) + first
    return list(range(numbered[0], numbered[-1] + 1))


def _holds_dates(sheet: Sheet, column: int, start: int) -> bool:
    """A large load such as 20110215 looks like a date, but a run of loads does not."""
    rows = range(start + _SHORTEST_RUN // 2, start + _SHORTEST_RUN)
    return all(looks_like_date(sheet.cell(row, column)) for row in rows)


def _hour_column(sheet: Sheet, rows: list[int], width: int) -> int | None:
    """Under whatever heading: it has all of 0 to 23 or of 1 to 24, and nothing else."""
    day = (set(range(24)), set(range(1, 25)))
    for column in range(width):
        seen = {parse_number(cell, POINT) for cell in {sheet.cell(row, column) for row in rows[:_ROWS_SAMPLED]}}
        if seen - {None} in day:
            return column
    return None


def _stamps(
    sheet: Sheet, rows: list[int], dated: int | None, titles: list[str], source: str
) -> tuple[list[int], list[datetime] | None, set[int]]:
    """The rows that count, the time of each, and the columns that give it."""
    parts = {name: titles.index(name) for name in _DATE_PARTS if name in titles}
    used = set(parts.values())
    cells: list[Cell]
    hours = parts["hour"] if "hour" in parts else _hour_column(sheet, rows, len(titles))
    if dated is not None:
        is_clock = re.match(r"\s*\d{1,2}:\d\d", as_text(sheet.cell(rows[0], dated + 1)))
        timed = dated + 1 if is_clock else hours
        cells = [sheet.cell(row, dated) for row in rows]
        if timed is not None and len(set(cells)) < len(cells) / 2:  # the date alone repeats
            days = (f"{cell:%Y-%m-%d}" if isinstance(cell, datetime) else as_text(cell) for cell in cells)
            cells = [f"{day} {_clock(sheet.cell(row, timed))}" for day, row in zip(days, rows, strict=True)]
        used |= {dated, dated if timed is None else timed}
    elif {"month", "day", "hour"} <= parts.keys():
        rows = [row for row in rows if not all(map(is_blank, sheet.rows[row]))]
        cells = _from_parts(
            [{name: as_text(sheet.cell(row, at)).strip() for name, at in parts.items()} for row in rows]
        )
    elif _holds_serials([sheet.cell(row, 0) for row in rows[:_SHORTEST_RUN]]):
        rows = [row for row in rows if not all(map(is_blank, sheet.rows[row]))]
        cells = [_from_serial(sheet.cell(row, 0)) for row in rows]
        used = {0}
    elif hours and _holds_days([sheet.cell(row, 0) for row in rows]):
        days = (f"{_from_serial(sheet.cell(row, 0)):%Y-%m-%d}" for row in rows)
        cells = [f"{day} {_clock(sheet.cell(row, hours))}" for day, row in zip(days, rows, strict=True)]
        used = {0, hours}
    else:
        return rows, None, set()
    stamps, faults = parse_stamps(cells), Faults(source)
    for row, cell, stamp in zip(rows, cells, stamps, strict=True):
        if stamp is None:
            faults.add(sheet.place(row, min(used)), f'"{cell}" is not a date.', "Write it like 2019-03-31 14:00.")
    faults.refuse_if_any()
    return rows, [stamp for stamp in stamps if stamp], used


def _from_serial(cell: Cell) -> Cell:
    """Excel counts days, and shows the count where a date has lost its format."""
    days = parse_number(cell, COMMA if "," in str(cell) else POINT)
    if days is None or not 20_000 < days < 80_000:
        return cell
    return datetime(1899, 12, 30) + timedelta(minutes=round(days * 24 * 60))


def _holds_days(cells: list[Cell]) -> bool:
    """Excel's day counts, one after another, unlike a load of the same size."""
    days = {_from_serial(cell) for cell in set(cells)}
    dates = [day for day in days if isinstance(day, datetime)]
    in_a_row = len(dates) == len(days) and (max(dates) - min(dates)).days == len(dates) - 1
    return in_a_row and len(cells) > 20 * len(dates) > 20 * 300


def _holds_serials(cells: list[Cell]) -> bool:
    moments = [moment for moment in map(_from_serial, cells) if isinstance(moment, datetime)]
    steps = {later - earlier for earlier, later in pairwise(moments)}
    return len(moments) == len(cells) and len(steps) == 1 and timedelta(0) < steps.pop() <= timedelta(hours=3)


def _from_parts(lines: list[dict[str, str]]) -> list[Cell]:
    """With no column of years, any year of the right length will do."""
    is_leap = any((line["month"].lstrip("0"), line["day"]) == ("2", "29") for line in lines)
    usual = {"year": "2000" if is_leap else "2001", "minute": "0"}
    return ["{year}-{month}-{day} {hour}:{minute:0>2}".format_map(usual | line) for line in lines]


def _clock(cell: Cell) -> str:
    """A time of day from a cell, which a spreadsheet may have given a date of 1900."""
    if isinstance(cell, datetime):
        return f"{cell:%H:%M}"
    return as_text(cell).strip().replace("1 day, 0:", "24:").removesuffix(".0")
