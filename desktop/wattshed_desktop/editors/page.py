"""What every page of the editor area can do."""

from PySide6.QtWidgets import QWidget

from wattshed.schema.model import Path
from wattshed_desktop.document import Document
from wattshed_desktop.editors.fields import FieldEditor
from wattshed_desktop.editors.table import CellTable


class Page(QWidget):
    def __init__(self, document: Document, path: Path) -> None:
        super().__init__()
        self.document, self.path = document, path

    def refresh(self) -> None:
        raise NotImplementedError

    def focus_on(self, path: Path, row_number: int | None) -> None:
        """Bring one field into view, if the page has it."""

    def _inputs(self) -> list[FieldEditor | CellTable]:
        return [*self.findChildren(FieldEditor), *self.findChildren(CellTable)]

    def is_being_typed_in(self) -> bool:
        return any(part.is_being_typed_in for part in self._inputs())

    def commit(self) -> str:
        return next(filter(None, [part.commit() for part in self._inputs()]), "")

    def abandon(self) -> None:
        """Forget what is being typed, so that losing the focus does not write it anywhere."""
        for part in self._inputs():
            part.abandon()
