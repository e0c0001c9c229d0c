"""Writing sheets for Excel: text stays text, numbers keep every digit, and nothing is cut."""

import io
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import xlsxwriter

from wattshed.project.notation import counted
from wattshed.project.problems import InputError

MOST_LINES = 1_048_575  # below the header
_MOST_CHARACTERS = 32_767
_DROP_DOWN_LINES = 2_000
_WIDEST = 45


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, specification: str) -> str:
        return repr(float(self))


class Percent(float):
    """A fraction to be shown in percent."""


@dataclass
class Page:
    """Columns are given by position. `choices` are lists of words, or a sheet's range."""

    title: str
    header: Sequence[str | int]
    lines: Sequence[Sequence[Any]]
    frozen_columns: int = 1
    notes: Mapping[int, str] = field(default_factory=dict)
    choices: Mapping[int, list[str] | str] = field(default_factory=dict)
    text_columns: Sequence[int] = ()
    percent_columns: Sequence[int] = ()
    hidden_columns: Sequence[int] = ()
    prose: bool = False


def write_pages(pages: Sequence[Page]) -> bytes:
    """A table too long for a sheet goes on in "Title (2)", and so on."""
    image = io.BytesIO()
    book = xlsxwriter.Workbook(image, {"in_memory": True})
    styles = {
        "header": book.add_format(
            {"bold": True, "bg_color": "#DDEBF7", "text_wrap": True, "valign": "top", "bottom": 1}
        ),
        "text": book.add_format({"num_format": "@"}),
        "percent": book.add_format({"num_format": "0.0###%"}),
        "prose": book.add_format({"text_wrap": True, "valign": "top"}),
    }
    for page in pages:
        for part, first in enumerate(range(0, max(len(page.lines), 1), MOST_LINES), 1):
            sheet = book.add_worksheet(page.title if part == 1 else f"{page.title[:25]} ({part})")
            lines = page.lines[first : first + MOST_LINES]
            _dress(sheet, page, lines, styles)
            for row, line in enumerate(lines, 1):
                for column, value in enumerate(line):
                    if value is not None:
                        _write(sheet, row, column, value, styles, page.prose)
    book.close()
    return image.getvalue()


def _write(sheet: Any, row: int, column: int, value: Any, styles: Mapping[str, Any], prose: bool) -> None:
    if isinstance(value, str):
        if len(value) > _MOST_CHARACTERS:
            raise InputError(
                f'The text "{value[:40]}..." is longer than the {counted(_MOST_CHARACTERS)} characters'
                " that a cell holds. Shorten it, or save in another format."
            )
        style = styles["prose" if prose else "text"]
        if value.startswith("<r>") and value.endswith("</r>"):  # else it passes as Excel's own XML
            sheet.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
        else:
            sheet.write_string(row, column, value, style)
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif math.isinf(value):
        sheet.write_string(row, column, str(float(value)))
    elif not math.isnan(value):
        sheet.write_number(row, column, _Exact(value), styles["percent"] if isinstance(value, Percent) else None)


def _dress(sheet: Any, page: Page, lines: Sequence[Sequence[Any]], styles: Mapping[str, Any]) -> None:
    sheet.freeze_panes(1, 0 if page.prose else page.frozen_columns)
    for column, title in enumerate(page.header):
        write = sheet.write_string if isinstance(title, str) else sheet.write_number
        write(0, column, title, styles["header"])
        texts = [line[column] for line in lines[:200] if column < len(line) and isinstance(line[column], str)]
        longest = max(map(len, [*str(title).split("\n"), *texts]))
        style = "text" if column in page.text_columns else "percent" if column in page.percent_columns else ""
        width = min(max(longest + 3, 11), 100 if page.prose else _WIDEST)
        sheet.set_column(column, column, width, styles.get(style), {"hidden": column in page.hidden_columns})
        if column in page.notes:
            sheet.data_validation(0, column, 0, column, {"validate": "any", "input_message": page.notes[column][:255]})
        if column in page.choices:
            rule = {"validate": "list", "source": page.choices[column], "error_type": "warning"}
            sheet.data_validation(1, column, min(len(lines) + _DROP_DOWN_LINES, MOST_LINES), column, rule)
    if any("\n" in str(title) for title in page.header):
        sheet.set_row(0, 32)
    if lines and not page.prose:
        sheet.autofilter(0, 0, len(lines), len(page.header) - 1)
