"""Dates and times as they are spelt in hourly data files."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta, timezone

from wattshed.formats.sheets.sheet import Cell

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_TIME = (
    r"(?:[T\s,:_]*(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?)?"
    r"\s*(?P<half>[ap])?(?:\.?m\.?)?\s*(?P<zone>Z|UTC|GMT|[-+]\d\d:?\d\d|[-+]\d\d)?)?"
    r"(?:\s+[-–]\s+.*|\s*\(?[A-Z]{3,4}\)?)?"  # the end of a span, or a zone's name
)
_DATES = [
    re.compile(rf"(?:[a-z]{{3,9}},?\s+)??{date}{_TIME}", re.IGNORECASE | re.ASCII)
    for date in (
        r"(?P<year>\d{4})[-/.](?P<month>\d{1,2})[-/.](?P<day>\d{1,2})(?!\d)",
        r"(?P<year>19\d\d|20\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)",
        r"(?P<first>\d{1,2})(?P<mark>[-/.])(?P<second_part>\d{1,2})(?P=mark)(?P<year>\d{4}|\d\d)(?!\d)",
        r"(?P<day>\d{1,2})\.?[-/ ]?(?P<month>[a-z]{3,9})\.?[-/ ,]*(?P<year>\d{4}|\d\d)(?!\d)",
        r"(?P<month>[a-z]{3,9})\.? (?P<day>\d{1,2}),? (?P<year>\d{4})",
    )
]


def _match(cell: Cell) -> re.Match[str] | None:
    text = cell.strip() if isinstance(cell, str) else ""
    return next(filter(None, (pattern.fullmatch(text) for pattern in _DATES)), None) if text else None


def looks_like_date(cell: Cell) -> bool:
    return isinstance(cell, datetime) or _match(cell) is not None


def parse_stamps(cells: Sequence[Cell]) -> list[datetime | None]:
    """None where a cell is no date. A year of dates always shows whether days or months lead."""
    matches = [_match(cell) for cell in cells]
    leading = [int(found["first"]) for found in matches if found and found.groupdict().get("first")]
    day_first = max(leading, default=0) > len(_MONTHS)
    return [
        cell if isinstance(cell, datetime) else found and _stamp(found.groupdict(), day_first)
        for cell, found in zip(cells, matches, strict=True)
    ]


def _stamp(parts: dict[str, str], day_first: bool) -> datetime | None:
    if "first" in parts:
        order = ("day", "month") if day_first else ("month", "day")
        parts |= dict(zip(order, (parts["first"], parts["second_part"]), strict=True))
    hour = int(parts["hour"] or 0)
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "p")
    try:
        month = int(parts["month"]) if parts["month"].isdigit() else _MONTHS.index(parts["month"][:3].lower()) + 1
        year = int(parts["year"]) + 2000 * (len(parts["year"]) == 2)
        day = datetime(year, month, int(parts["day"]), tzinfo=_zone(parts["zone"]))
        # Adding the time lets 24:00 through, as the end of the day.
        return day + timedelta(hours=hour, minutes=int(parts["minute"] or 0), seconds=int(parts["second"] or 0))
    except (ValueError, OverflowError):
        return None


def _zone(text: str | None) -> timezone | None:
    if not text:
        return None
    digits = re.sub(r"\D", "", text).ljust(4, "0")
    offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return timezone(-offset if text.startswith("-") else offset)
