"""How quickly the window starts, opens and saves, and its longest stall while it works on a big model.

window.py PROJECT.wattshed    a project with a stored run; made from grid 5 x 8760 if it is not there
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from statistics import median

from PySide6.QtCore import QEventLoop, QTimer
from systems import System, wattshed_model

import wattshed
from wattshed_desktop import background, user_folders
from wattshed_desktop.app import leave, make_application
from wattshed_desktop.shell.window import MainWindow

_FIRST_FRAME = """
from wattshed_desktop import launch, app
import os
from PySide6.QtCore import QTimer
show = app.MainWindow.show
app.MainWindow.show = lambda window: (show(window), QTimer.singleShot(0, lambda: (window.repaint(), os._exit(0))))
launch.main()
"""
_SOLVING_SECONDS = 10


def start_up() -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", _FIRST_FRAME], check=True)
    return time.perf_counter() - started


def watch(title: str, act: Callable[[], object], done: Callable[[], object] = lambda: True) -> None:
    """A 5 ms timer runs throughout. The longest gap between its ticks is the stall."""
    loop, timer, ticks = QEventLoop(), QTimer(interval=5), [time.perf_counter()]

    def tick() -> None:
        ticks.append(time.perf_counter())
        if len(ticks) == 2:
            act()
        elif len(ticks) > 4 and done():
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    stall = max(later - earlier for earlier, later in pairwise(ticks[1:]))
    print(f"| {title} | {ticks[-1] - ticks[1]:.2f} s | {1000 * stall:.0f} ms |", flush=True)


def main(path: Path, scratch: Path) -> None:
    if not path.exists():
        (scratch / "grid.json").write_text(json.dumps(wattshed_model(System(5, 8760))))
        project = wattshed.load(scratch / "grid.json")
        wattshed.save(project.with_run(wattshed.solve(project)), path)
    print("| action | takes | longest stall |\n|---|---|---|")
    print(f"| start to the first frame (median of 5) | {median(start_up() for _ in range(5)):.2f} s | |")
    make_application()
    window = MainWindow()
    window.show()
    document, files = window.document, window.files
    watch("load the libraries behind the start page", background.load_libraries, lambda: not background.is_busy())
    watch("open", lambda: files.open_path(path), lambda: document.project.runs)
    workspace = window.workspace
    assert workspace is not None

    def quiet() -> bool:
        return not background.is_busy() and workspace.inspector.is_settled and workspace.results.board.is_complete

    watch("check", lambda: None, quiet)
    watch("save", lambda: files.save_to(scratch / "copy.wattshed"), quiet)
    watch("show a table of 43,800 rows", lambda: workspace.go_to(("demands", "LOAD", "dem"), 40_000), quiet)
    rows = workspace.editor.page.detail.rows.model  # type: ignore[union-attr]
    watch("edit one of its cells", lambda: rows.setData(rows.index(40_000, 3), "5"), quiet)
    watch("undo", document.undo_stack.undo, quiet)
    watch("chart the overview", lambda: workspace.show_run(document.project.runs[0]), quiet)
    for view in ("Duration curves", "Prices", "Energy flows", "Technology economics", "Dispatch"):
        watch(f"chart {view.lower()}", lambda view=view: workspace.results.choose_view(view), quiet)  # type: ignore[misc]
    plot = workspace.results.board.cards[0].slot.content.plot  # type: ignore[union-attr]
    spans = iter(range(8760, 60, -300))
    watch("zoom the dispatch chart, 29 steps", lambda: None, lambda: not (s := next(spans, 0)) or plot.setXRange(0, s))
    stages: list[str] = []
    workspace.queue.stage.connect(stages.append)
    document.set_value(("settings", "discount"), 0.05)
    watch("build and hand over", workspace.commands.run_button.click, lambda: "Solving" in stages)
    until = time.perf_counter() + _SOLVING_SECONDS
    watch(f"solve, for {_SOLVING_SECONDS} s", lambda: None, lambda: time.perf_counter() > until)
    watch("cancel", workspace.activity.cancel.click, lambda: not workspace.queue.is_running)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ[user_folders.HOME_VARIABLE] = folder
        main(Path(sys.argv[1]), Path(folder))
    leave(0)
