from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import wattshed


def tab_to(analyst, name):
    passed = []
    for _ in range(60):
        widget = QApplication.focusWidget()
        passed.append(widget and (widget.accessibleName() or getattr(widget, "text", str)()))
        if passed[-1] and passed[-1].startswith(name):
            return
        analyst.press("Tab")
    raise AssertionError(f'Tab never reaches "{name}": {passed}')


def test_open_edit_run_read_and_save_with_no_mouse(analyst, tmp_path):
    tab_to(analyst, "Small island")
    analyst.press("Space")
    analyst.wait(lambda: analyst.workspace)
    analyst.settle()

    analyst.press("Ctrl+F")
    QTest.keyClicks(QApplication.focusWidget(), "Project settings")
    analyst.press("Return")
    tab_to(analyst, "Discount rate")
    analyst.press("Ctrl+A")
    QTest.keyClicks(QApplication.focusWidget(), "3")
    analyst.press("F5")
    analyst.wait(lambda: analyst.document.project.runs)
    analyst.settle()

    analyst.press("Ctrl+3")
    tab_to(analyst, "Views")
    analyst.press("Down")
    analyst.settle()
    assert analyst.workspace.results.board.cards[0].figure.title.startswith("Capacity")

    analyst.press("Ctrl+S")
    analyst.pick_file(tmp_path / "island.wattshed")
    (run,) = wattshed.load(tmp_path / "island.wattshed").runs
    assert run.read_model()["settings"]["discount"] == 0.03
