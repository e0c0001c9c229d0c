"""The list of runs: those that are waiting, and those that the project keeps."""

from PySide6.QtCore import QDateTime, QLocale, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from wattshed.project.labels import currency
from wattshed.project.result import Result, Status, Sweep
from wattshed.solver.settings import HIGHS_METHODS
from wattshed_desktop import numbers, theme
from wattshed_desktop.document import Document, outcomes_of
from wattshed_desktop.runs.queue import Job, RunQueue
from wattshed_desktop.shell.inspector import Inspector
from wattshed_desktop.widgets import STRETCH, button, column, label, row, swatch

OUTCOMES = {
    Status.OPTIMAL: "Solved", Status.INFEASIBLE: "No plan is possible", Status.UNBOUNDED: "Earns without limit",
    Status.CANCELLED: "Cancelled", Status.TIME_LIMIT: "Out of time", Status.FAILED: "Failed",
}  # fmt: skip


def started_at(run: Result | Sweep) -> str:
    moment = QDateTime.fromSecsSinceEpoch(int(run.started.timestamp()))
    return QLocale().toString(moment, "d MMM yyyy, HH:mm:ss")


def run_title(run: Result | Sweep, inspector: Inspector) -> str:
    failed = [OUTCOMES[run.status].lower()] if isinstance(run, Result) and run.status is not Status.OPTIMAL else []
    marks = "".join(f" ({mark})" for mark in failed + ["out of date"] * inspector.is_out_of_date(run))
    return f"{run.scenario or 'Base'}{marks}, {started_at(run) if isinstance(run, Result) else run.axis}"


def _described(run: Result | Sweep) -> tuple[bool, str, str, str]:
    """Whether it gave an answer; and its outcome, cost and solver in words."""
    if isinstance(run, Sweep):
        solved = sum(map(bool, run.points.values()))
        return solved > 0, f"Sweep of {run.axis}: {solved} of {len(run.points)} solved", "", ""
    limit = f", at most {numbers.rounded(run.time_limit)} s" if run.time_limit else ""
    cost = "" if run.objective is None else numbers.rounded(run.objective, 7)
    return run.status is Status.OPTIMAL, OUTCOMES[run.status], cost, HIGHS_METHODS.get(run.method, run.method) + limit


class RunsPanel(QWidget):
    chosen = Signal(object)
    selected = Signal(object)

    def __init__(self, document: Document, inspector: Inspector, queue: RunQueue) -> None:
        super().__init__()
        self._document, self._inspector, self._queue = document, inspector, queue
        self._entries: list[Job | Result | Sweep] = []
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.itemClicked.connect(lambda item: self._emit(self.selected, item))
        self.list.itemActivated.connect(lambda item: self._emit(self.chosen, item))
        self.list.itemSelectionChanged.connect(self._enable)
        remove = QAction(
            "Delete", self.list, shortcut=QKeySequence("Del"), shortcutContext=Qt.ShortcutContext.WidgetShortcut
        )
        remove.triggered.connect(self._delete)
        self.list.addAction(remove)
        self._show = button("Show", lambda: self._emit(self.chosen, self.list.currentItem()))
        self.delete = button("Delete", self._delete)
        self._none = label("No runs yet. Press Run to find the least-cost plan.", muted=True)
        self._none.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(row(self.list, self._none, column(self._show, self.delete, STRETCH, margin=3)))
        for signal in (document.runs_changed, inspector.currency_changed, queue.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        self.list.clear()
        kept = sorted(outcomes_of(self._document.project), key=lambda run: run.started.timestamp())
        self._entries = [*reversed(self._queue.jobs), *reversed(kept)]
        self.list.setHeaderLabels(
            [
                "Scenario",
                "Outcome",
                f"Total discounted cost ({currency(self._document.model)})",
                "Started",
                "Took",
                "Solver",
            ]
        )
        for entry in self._entries:
            if isinstance(entry, Job):
                QTreeWidgetItem(self.list, [entry.title, "Running" if entry is self._queue.jobs[0] else "Waiting"])
                continue
            stale = self._inspector.is_out_of_date(entry)
            answered, outcome, cost, solver = _described(entry)
            item = QTreeWidgetItem(self.list, [
                entry.scenario or "Base", outcome + ", out of date" * stale, cost, started_at(entry),
                f"{numbers.rounded(entry.seconds, 2)} s", solver,
            ])  # fmt: skip
            look = (theme.ERROR, "×") if not answered else (theme.WARNING, "!") if stale else (theme.GOOD, "✓")
            item.setIcon(0, swatch(*look))
        for widget in (self.list, self._show, self.delete):
            widget.setVisible(bool(self._entries))
        self._none.setVisible(not self._entries)
        self._enable()

    def _enable(self) -> None:
        for widget in (self._show, self.delete):
            widget.setEnabled(bool(self.list.selectedItems()))

    def _emit(self, signal: object, item: QTreeWidgetItem) -> None:
        entry = self._entries[self.list.indexOfTopLevelItem(item)]
        if not isinstance(entry, Job):
            signal.emit(entry)  # type: ignore[attr-defined]

    def _delete(self) -> None:
        picked = [self._entries[self.list.indexOfTopLevelItem(item)] for item in self.list.selectedItems()]
        for job in (entry for entry in picked if isinstance(entry, Job)):
            self._queue.cancel(job)
        if runs := [entry for entry in picked if not isinstance(entry, Job)]:
            self._document.delete_runs(runs)
