"""The area beside the tree, which shows the page of whatever is selected."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from wattshed.schema.model import Path
from wattshed_desktop.dialogs import messages
from wattshed_desktop.document import Document
from wattshed_desktop.editors.page import Page
from wattshed_desktop.editors.record_page import RecordPage
from wattshed_desktop.editors.scenario_page import ScenarioPage
from wattshed_desktop.editors.section_page import SectionPage
from wattshed_desktop.shell.inspector import Inspector
from wattshed_desktop.shell.tree import PAGES
from wattshed_desktop.widgets import column, discard

if TYPE_CHECKING:
    from wattshed_desktop.shell.commands import Commands


class EditorArea(QWidget):
    def __init__(self, document: Document, inspector: Inspector, commands: Commands) -> None:
        super().__init__()
        self._document, self._inspector, self._commands = document, inspector, commands
        self.page: Page | None = None
        # The tab last used for each kind, so that plants can be compared one after another.
        self._tabs: dict[str | int, str] = {}
        self._layout = column()
        self.setLayout(self._layout)
        document.changed.connect(self._refresh)
        document.opening.connect(self._close_page)

    def _close_page(self) -> None:
        if isinstance(self.page, RecordPage):
            self._tabs[self.page.path[0]] = self.page.tab
        if self.page:
            self.page.abandon()
            self._layout.removeWidget(self.page)
            discard(self.page)
        self.page = None

    def _is_gone(self) -> bool:
        return self.page is not None and len(self.page.path) > 1 and self._document.value(self.page.path) is None

    def show_page(self, path: Path) -> None:
        if self.page and self.page.path == path:
            return
        if not self._is_gone() and (complaint := self.commit()):
            messages.tell(self, f"{complaint}\n\nThe value that was there before is kept.")
        self._close_page()
        document, inspector, commands = self._document, self._inspector, self._commands
        if len(path) == 1 and path[0] not in PAGES:
            self.page = SectionPage(document, inspector, commands, path)
        elif path[0] == "scenarios":
            self.page = ScenarioPage(document, commands, path)
        else:
            self.page = RecordPage(document, inspector, commands, path, self._tabs.get(path[0], ""))
        self._layout.addWidget(self.page)
        self.page.show()

    def _refresh(self) -> None:
        if self._is_gone():
            self._close_page()
        elif self.page:
            self.page.refresh()

    def focus_on(self, path: Path, row_number: int | None) -> None:
        if self.page:
            self.page.focus_on(path, row_number)

    def commit(self) -> str:
        return self.page.commit() if self.page else ""

    def take_back_typing(self) -> bool:
        """Whether there was any."""
        if typing := self.is_being_typed_in():
            assert self.page is not None
            self.page.abandon()
            self.page.refresh()
        return typing

    def is_being_typed_in(self) -> bool:
        return self.page is not None and self.page.is_being_typed_in()
