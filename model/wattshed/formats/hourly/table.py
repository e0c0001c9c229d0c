"""Find the block of data in an hourly file: its dates, if any, and its columns of numbers."""

import re
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from wattshed.formats.sheets.layout import heading
from wattshed.formats.sheets.numbers import COMMA, POINT, decide_decimal, parse_number
from wattshed.formats.sheets.sheet import Cell, Faults, Sheet, as_text, column_letters, is_blank
from wattshed.formats.sheets.stamps import looks_like_date, parse_stamps
from wattshed.project.problems import InputError
from wattshed.resolve.periods import Array

_SHORTEST_RUN = 12  # so many lines of data in a row are the table, not a note about it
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
    return not comment and (2 * sum(numbers) > len(numbers) or any(map(looks_like_date, row[:4])) or (len(numbers) == 2 and numbers[1] and not str(first).endswith(":")))


def find_readings(sheets: list[Sheet], source: str, decimal: str | None) -> Readings:
    sheet = max(sheets, key=lambda candidate: len(candidate.rows))
    is_data = np.array([_is_data(row) for row in sheet.rows], dtype=int)
    runs = np.flatnonzero(np.convolve(is_data, np.ones(_SHORTEST_RUN), "valid") == _SHORTEST_RUN) if len(is_data) >= _SHORTEST_RUN else []
    if not len(runs):
        raise InputError(f"{source} has no column of numbers. It should have a line for each hour of a year.")
    sample = sheet.rows[runs[0] + _SHORTEST_RUN - 1]
    dated = next((at for at, cell in enumerate(sample) if looks_like_date(cell) and _varies_like_dates(sheet, at, int(runs[0]))), None)
    if dated is not None:
        rows = [row for row in range(len(sheet.rows)) if is_data[row] and looks_like_date(sheet.cell(row, dated))]
    else:
        rows = _undated_rows(sheet, is_data, int(runs[0]))
    header = next((sheet.rows[row] for row in range(rows[0] - 1, -1, -1) if not all(map(is_blank, sheet.rows[row]))), [])
    header = header if len(header) >= sum(not is_blank(cell) for cell in sample) else []
    width = max(len(sheet.rows[row]) for row in rows)
    titles = [as_text(cell).strip() for cell in header] + [""] * width

    stamps, used = _stamps(sheet, rows, dated, [heading(title) for title in titles], source)
    numeric = [at for at in range(width) if at not in used and 2 * sum(_is_number(sheet.cell(row, at)) for row in rows[::20]) > len(rows[::20])]
    if not numeric:
        raise InputError(f"{source} has dates, but no column of numbers beside them.")
    cells = ((sheet.place(row, at), sheet.cell(row, at)) for row in rows for at in numeric)
    mark = decimal or decide_decimal(cells, source, sheet.delimiter)
    columns = {}
    for at in numeric:
        name = titles[at] if titles[at] and titles.count(titles[at]) == 1 else f"{titles[at]} (column {column_letters(at)})".strip()
        columns[name] = np.array([parse_number(sheet.cell(row, at), mark) for row in rows], dtype=float)
    return Readings(sheet, rows, stamps, columns)


def _undated_rows(sheet: Sheet, is_data: NDArray[np.int_], inside: int) -> list[int]:
    """From under the header to the last number. A blank line between them is a missing hour."""
    first = inside
    while first and (is_data[first - 1] or all(map(is_blank, sheet.rows[first - 1]))):
        first -= 1
    numbered = np.flatnonzero(is_data[first:]) + first
    return list(range(numbered[0], numbered[-1] + 1))


def _varies_like_dates(sheet: Sheet, column: int, start: int) -> bool:
    """A large load such as 20110215 looks like a date, but a whole column of loads does not."""
    return all(looks_like_date(sheet.cell(row, column)) for row in range(start + _SHORTEST_RUN // 2, start + _SHORTEST_RUN))


def _stamps(sheet: Sheet, rows: list[int], dated: int | None, titles: list[str], source: str) -> tuple[list[datetime] | None, set[int]]:
    """The time of each row, and the columns that give it."""
    parts = {name: titles.index(name) for name in _DATE_PARTS if name in titles}
    cells: list[Cell]
    if dated is not None:
        beside = sheet.cell(rows[0], dated + 1)
        timed = dated + 1 if re.match(r"\s*\d{1,2}:\d\d", as_text(beside)) else parts.get("hour")
        cells = [sheet.cell(row, dated) for row in rows]
        if timed is not None and len(set(cells)) < len(cells) / 2:  # the date alone repeats
            days = (f"{cell:%Y-%m-%d}" if isinstance(cell, datetime) else as_text(cell) for cell in cells)
            cells = [f"{day} {_clock(sheet.cell(row, timed))}" for day, row in zip(days, rows, strict=True)]
        used = {dated, *parts.values()} | ({timed} if timed is not None else set())
    elif {"month", "day", "hour"} <= parts.keys():
        rows[:] = [row for row in rows if not all(map(is_blank, sheet.rows[row]))]
        fields = [{name: as_text(sheet.cell(row, at)).strip() for name, at in parts.items()} for row in rows]
        leap = any((line["month"].lstrip("0"), line["day"]) == ("2", "29") for line in fields)
        # A typical year takes each month from another year.
        mixed = len({line.get("year") for line in fields}) > 1 and len({(line["month"], line["day"], line["hour"], line.get("minute")) for line in fields}) == len(fields)
        cells = [
            f"{(2000 if leap else 2001) if mixed or 'year' not in line else line['year']}-{line['month']}-{line['day']} {line['hour']}:{line.get('minute', '0').zfill(2)}"
            for line in fields
        ]
        used = set(parts.values())
    else:
        return None, set()
    stamps, faults = parse_stamps(cells), Faults(source)
    for row, cell, stamp in zip(rows, cells, stamps, strict=True):
        if stamp is None:
            faults.add(sheet.place(row, min(used)), f'"{cell}" is not a date.', "Write it like 2019-03-31 14:00.")
    faults.refuse_if_any()
    return [stamp for stamp in stamps if stamp], used


def _clock(cell: Cell) -> str:
    """A time of day from a cell, which a spreadsheet may have given a date of 1900."""
    if isinstance(cell, datetime):
        return f"{cell:%H:%M}"
    return as_text(cell).strip().replace("1 day, 0:", "24:")
