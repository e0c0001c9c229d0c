"""The Pyomo model as a sparse matrix. Pyomo's own HiGHS interfaces take twice as long."""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn import generate_standard_repn
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from wattshed.resolve.periods import Array

# The compiler's garbage-collector guard raises if two threads overlap in it.
_compiling = threading.Lock()


@dataclass(frozen=True)
class LinearProgram:
    """Minimise `cost @ x + offset` with `matrix @ x` and `x` within their bounds."""

    cost: Array
    offset: float
    matrix: sparse.csr_array
    row_lower: Array
    row_upper: Array
    column_lower: Array
    column_upper: Array


@dataclass(frozen=True)
class Compiled:
    """A linear program, and the Pyomo constraint and variable behind each row and column."""

    program: LinearProgram
    rows: list[Any]
    columns: list[Any]

    @cached_property
    def _position(self) -> dict[int, int]:
        return {id(entry): at for entries in (self.rows, self.columns) for at, entry in enumerate(entries)}

    def locate(self, component: Any) -> tuple[list[tuple[Any, ...]], NDArray[np.intp]]:
        """The indices of a component's rows or columns, and their positions in the program."""
        if component.ctype is pyo.Expression:
            return [], np.zeros(0, dtype=np.intp)
        places = np.array([self._position.get(id(entry), -1) for entry in component.values()], dtype=np.intp)
        return list(compress(component, places >= 0)), places[places >= 0]


def compile_model(model: pyo.ConcreteModel) -> Compiled:
    constant_rows: list[tuple[Any, float]] = []
    try:
        form = _standard_form(model)
    except InfeasibleConstraintException:
        # Such a row goes to the solver as an empty one, so that it fails like any other.
        constant_rows = _set_aside_constant_rows(model)
        form = _standard_form(model)

    rhs = np.asarray(form.rhs, dtype=float)
    sides = np.array([int(row.bound_type) for row in form.rows], dtype=int)
    lower = [-np.inf if row.lb is None else row.lb - value for row, value in constant_rows]
    upper = [np.inf if row.ub is None else row.ub - value for row, value in constant_rows]
    matrix = form.A.tocsr()
    matrix.resize(len(rhs) + len(constant_rows), len(form.columns))
    bounds = np.array([column.bounds for column in form.columns], dtype=float).reshape(-1, 2)
    program = LinearProgram(
        cost=form.c.toarray().ravel(),
        offset=float(form.c_offset[0]),
        matrix=matrix,
        row_lower=np.concatenate([np.where(sides > 0, -np.inf, rhs), lower]),
        row_upper=np.concatenate([np.where(sides < 0, np.inf, rhs), upper]),
        column_lower=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
        column_upper=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
    )
    rows = [row.constraint for row in form.rows] + [row for row, _ in constant_rows]
    return Compiled(program, rows, form.columns)


def _standard_form(model: pyo.ConcreteModel) -> Any:
    with _compiling:
        compiler = LinearStandardFormCompiler()
        return compiler.write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)


def _set_aside_constant_rows(model: pyo.ConcreteModel) -> list[tuple[Any, float]]:
    found = []
    for row in model.component_data_objects(pyo.Constraint, active=True):
        body = generate_standard_repn(row.body, quadratic=False)
        if not any(body.linear_coefs):
            row.deactivate()
            found.append((row, float(body.constant)))
    return found
