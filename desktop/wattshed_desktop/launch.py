"""The `wattshed` command: the window, or the command line. Qt is loaded only for the window."""

import io
import multiprocessing
import os
import sys
from pathlib import Path

from wattshed import cli

_NO_DISPLAY = """\
There is no display, so the window cannot open. The command line works without one:
  wattshed solve MODEL.json --out results.xlsx
  wattshed --help
From a checkout, write "python run.py" in place of "wattshed". An example to try:
  wattshed solve "{example}\""""


def has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def main() -> int:
    multiprocessing.freeze_support()
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a windowed build has no console
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names may not fit the console's code page
    arguments = sys.argv[1:]
    if len(arguments) > 1 or any(word in cli.COMMANDS or word.startswith("-") for word in arguments):
        return cli.main(arguments, _self_test)
    if not has_display():
        from wattshed_resources import examples

        print(_NO_DISPLAY.format(example=examples()[0]), file=sys.stderr)
        return cli.BAD_INPUT
    if not _qt_loads():
        return cli.BAD_INPUT
    from wattshed_desktop.app import run_window

    return run_window(Path(arguments[0]) if arguments else None)


def _qt_loads() -> bool:
    if sys.version_info >= (3, 14):
        # The PySide6 that it needs breaks Pyomo's deferred imports if it is loaded first.
        import pyomo.environ  # noqa: F401
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        print(f"The window cannot open, because a system library is missing: {error}", file=sys.stderr)
        print('From a checkout, "python run.py" installs it, or says how to.', file=sys.stderr)
        return False
    return True


def _self_test() -> int:
    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if not _qt_loads():
        return 1
    from wattshed_desktop.self_test import run_self_test

    return run_self_test()
