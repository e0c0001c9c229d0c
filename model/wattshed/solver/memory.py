"""Keep Python's garbage collector from freezing the window while a large model exists."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import pyomo.core as pyo

_lock = threading.Lock()
_pauses: list[bool] = []


@contextmanager
def collector_paused() -> Iterator[None]:
    """Runs may overlap; the collector comes back when the last one ends."""
    with _lock:
        _pauses.append(gc.isenabled())
        gc.disable()
    try:
        yield
    finally:
        with _lock:
            if _pauses.pop():
                gc.enable()


def dismantle(model: pyo.ConcreteModel) -> None:
    """Free a model piece by piece. Freeing it whole holds the interpreter's lock for seconds."""
    components = list(model.component_objects((pyo.Var, pyo.Expression, pyo.Constraint, pyo.Objective)))
    while components:
        component = components.pop()
        model.del_component(component)
        if component.is_indexed() and not component.is_reference():
            component.clear()
