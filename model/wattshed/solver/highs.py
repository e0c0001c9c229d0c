"""Solve a linear program with HiGHS."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np

from wattshed.project.result import Status
from wattshed.resolve.periods import Array
from wattshed.solver.matrix import LinearProgram
from wattshed.solver.monitor import Monitor, Stage

SIMPLEX, HIPO, IPX = "simplex", "hipo", "ipx"

# Below this many rows simplex finishes before HiPO has set up.
_HIPO_FROM_ROWS = 20_000
# Passing a whole model holds the interpreter's lock, and so the window, for over a second.
_ROWS_PER_CHUNK = 50_000
_TOLERANCE = 1e-7

_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
}


class _QuietHighs(highspy.Highs):
    def enableCallbacks(self) -> None:
        # The constructor calls this, which would print a banner on the process's own stdout.
        self.setOptionValue("log_to_console", False)
        super().enableCallbacks()


class RefusedError(Exception):
    """HiGHS would not take the program."""


@dataclass(frozen=True)
class Solution:
    status: Status
    method: str
    objective: float | None = None
    values: Array = field(default_factory=lambda: np.zeros(0))
    duals: Array = field(default_factory=lambda: np.zeros(0))


def solve_program(program: LinearProgram, monitor: Monitor) -> Solution:
    rows, columns = program.matrix.shape
    if not columns:
        if (program.row_lower > _TOLERANCE).any() or (program.row_upper < -_TOLERANCE).any():
            return Solution(Status.INFEASIBLE, "none")
        return Solution(Status.OPTIMAL, "none", program.offset, duals=np.zeros(rows))

    methods = [HIPO, SIMPLEX] if rows >= _HIPO_FROM_ROWS else [SIMPLEX, IPX]
    for method in methods:
        try:
            solution = _solve_with(method, program, monitor)
        except RefusedError as refusal:
            monitor.log(f"{refusal}\n")
            solution = Solution(Status.FAILED, method)
        if solution.status is not Status.FAILED:
            break
        monitor.log(f"The {method} method gave no answer.\n")
    return solution


def _solve_with(method: str, program: LinearProgram, monitor: Monitor) -> Solution:
    # A fresh instance each time, because an interrupt sticks to the old one.
    highs = _QuietHighs()
    highs.cbLogging.subscribe(lambda event: monitor.log(event.message))

    def interrupt_if_cancelled(event: Any) -> None:
        if monitor.cancelled:
            event.interrupt()

    highs.cbSimplexInterrupt.subscribe(interrupt_if_cancelled)
    highs.cbIpmInterrupt.subscribe(interrupt_if_cancelled)
    options = {
        "solver": method,
        # Crossover makes an interior solution's prices exact.
        "run_crossover": "on",
        # By default HiGHS drops coefficients under 1e-9, such as grams per terawatt-hour.
        "small_matrix_value": 1e-12,
    }
    try:
        for name, value in options.items():
            _require(highs.setOptionValue(name, value), f"the option {name}={value}")
        _load(highs, program, monitor)
        monitor.enter(Stage.SOLVE)
        highs.run()
        # Checked first, since a cancelled crossover reports a time limit.
        monitor.checkpoint()
        status = _OUTCOMES.get(highs.getModelStatus(), Status.FAILED)
        if status is not Status.OPTIMAL:
            return Solution(status, method)
        found = highs.getSolution()
        values, duals = np.array(found.col_value), np.array(found.row_dual)
        return Solution(status, method, highs.getObjectiveValue(), values, duals)
    finally:
        highs.clear()


def _load(highs: highspy.Highs, program: LinearProgram, monitor: Monitor) -> None:
    rows, columns = program.matrix.shape
    _require(highs.addVars(columns, program.column_lower, program.column_upper), "the variables")
    everyone = np.arange(columns, dtype=np.int32)
    _require(highs.changeColsCost(columns, everyone, program.cost), "the costs")
    _require(highs.changeObjectiveOffset(program.offset), "the constant cost")
    for first in range(0, rows, _ROWS_PER_CHUNK):
        monitor.checkpoint()
        span = slice(first, first + _ROWS_PER_CHUNK)
        part = program.matrix[span]
        added = highs.addRows(
            part.shape[0], program.row_lower[span], program.row_upper[span],
            part.nnz, part.indptr[:-1], part.indices, part.data,
        )  # fmt: skip
        _require(added, "the equations")


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RefusedError(f"HiGHS refused {what}.")
