import inspect
import pkgutil
from importlib import import_module

import pytest

import wattshed_desktop
from tests.support import tiny


def overrides():
    """(class, name) for each of our methods that replaces one of Qt's or of pyqtgraph's."""
    for found in pkgutil.walk_packages(wattshed_desktop.__path__, "wattshed_desktop."):
        module = import_module(found.name)
        for kind in (own for own in vars(module).values() if inspect.isclass(own) and own.__module__ == found.name):
            foreign = [base for base in kind.__mro__ if base.__module__.startswith(("PySide6", "pyqtgraph"))]
            for name, member in vars(kind).items():
                if inspect.isfunction(member) and name[0] != "_" and any(hasattr(base, name) for base in foreign):
                    yield kind, name


def test_every_method_that_qt_calls_is_guarded():
    found = list(overrides())
    bare = [f"{kind.__name__}.{name}" for kind, name in found if not hasattr(getattr(kind, name), "__wrapped__")]
    assert len(found) > 50 and bare == []


def test_a_fault_while_showing_a_page_is_an_exception_and_no_crash(analyst, monkeypatch):
    analyst.start(tiny())
    monkeypatch.setattr(analyst.workspace.diagram, "_refresh", lambda: {}["missing"])
    with pytest.raises(KeyError):
        analyst.workspace.tabs.setCurrentWidget(analyst.workspace.diagram)
