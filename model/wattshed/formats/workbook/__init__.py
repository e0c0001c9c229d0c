"""The whole model as an Excel workbook, laid out for a person. docs/formats.md describes it."""

from wattshed.formats.workbook.read import decode
from wattshed.formats.workbook.write import encode

__all__ = ["decode", "encode"]
