"""Solve a linear program with HiGHS."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from wattshed.project.result import Status
from wattshed.resolve.periods import Array
from wattshed.solver.monitor import Monitor, Stage
from wattshed.solver.program import LinearProgram
from wattshed.solver.scaling import Scaling, scaling_for
from wattshed.solver.settings import AUTOMATIC, HIPO, IPX, SIMPLEX, SolverSettings

# Passing a whole model holds the interpreter's lock, and so the window, for over a second.
_ROWS_PER_CHUNK = 15_000
_TOLERANCE = 1e-7

_OUTCOMES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.INFEASIBLE,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
    highspy.HighsModelStatus.kTimeLimit: Status.TIME_LIMIT,
}


class RefusedError(Exception):
    """HiGHS would not take the program or an option."""


@dataclass(frozen=True)
class Solution:
    status: Status
    method: str
    objective: float | None = None
    values: Array = field(default_factory=lambda: np.zeros(0))
    duals: Array = field(default_factory=lambda: np.zeros(0))


class _QuietHighs(highspy.Highs):
    def enableCallbacks(self) -> None:
        # The constructor calls this, which would print a banner on the process's own stdout.
        self.setOptionValue("log_to_console", False)
        super().enableCallbacks()


class Session:
    """One program in HiGHS, which can be changed and solved again. Use it in a `with`.

    Each has a fresh instance, because an interrupt sticks to the old one.
    """

    def __init__(self, program: LinearProgram, monitor: Monitor, *, logged: bool = False) -> None:
        self._monitor = monitor
        self._highs = _QuietHighs()
        if logged:
            self._highs.cbLogging.subscribe(lambda event: monitor.log(event.message))
        self._highs.cbSimplexInterrupt.subscribe(self._interrupt_if_cancelled)
        self._highs.cbIpmInterrupt.subscribe(self._interrupt_if_cancelled)
        # By default HiGHS drops coefficients under 1e-9, such as grams per terawatt-hour.
        self.set_options(output_flag=logged, small_matrix_value=1e-12)
        # Crossover makes an interior solution's prices exact. HiPO's own search among systems and
        # orderings took longer than it saved on energy models.
        self.set_options(run_crossover="on", hipo_system="augmented", hipo_ordering="amd")
        scaling = scaling_for(program)
        if scaling and logged:
            monitor.log("The model's numbers are far from 1, so it is rescaled. The log shows scaled figures.\n")
        rows, columns = program.matrix.shape
        self._scaling = scaling or Scaling(np.ones(rows), np.ones(columns), 1.0)
        self._load(scaling.apply(program) if scaling else program)

    def __enter__(self) -> Session:
        return self

    def __exit__(self, *_: object) -> None:
        self._highs.clearCallbacks()
        self._highs.clear()

    def _interrupt_if_cancelled(self, event: Any) -> None:
        if self._monitor.cancelled:
            event.interrupt()

    def _load(self, program: LinearProgram) -> None:
        highs, (rows, columns) = self._highs, program.matrix.shape
        _require(highs.addVars(columns, program.column_lower, program.column_upper), "the variables")
        everyone = np.arange(columns, dtype=np.int32)
        _require(highs.changeColsCost(columns, everyone, program.cost), "the costs")
        _require(highs.changeObjectiveOffset(program.offset), "the constant cost")
        for first in range(0, rows, _ROWS_PER_CHUNK):
            self._monitor.checkpoint()
            end = min(first + _ROWS_PER_CHUNK, rows)
            span = program.matrix.span(first, end)
            starts = np.searchsorted(program.matrix.rows[span], np.arange(first, end)).astype(np.int32)
            added = highs.addRows(
                end - first, program.row_lower[first:end], program.row_upper[first:end], span.stop - span.start,
                starts, program.matrix.columns[span].astype(np.int32), program.matrix.values[span],
            )  # fmt: skip
            _require(added, "the equations")

    def set_options(self, **options: Any) -> None:
        for name, value in options.items():
            _require(self._highs.setOptionValue(name, value), f"the option {name}={value}")

    def set_upper_bounds(self, columns: NDArray[np.intp], upper: Array) -> None:
        upper = upper / self._scaling.columns[columns]
        changed = self._highs.changeColsBounds(len(columns), columns.astype(np.int32), np.zeros(len(columns)), upper)
        _require(changed, "the bounds")

    def solve(self, method: str, time_limit: float | None = None) -> Solution:
        # HiGHS's clock runs on from one solve to the next.
        self.set_options(solver=method, time_limit=self._highs.getRunTime() + (time_limit or np.inf))
        self._highs.run()
        # Checked first, since a cancelled crossover reports a time limit.
        self._monitor.checkpoint()
        status = _OUTCOMES.get(self._highs.getModelStatus(), Status.FAILED)
        if status is not Status.OPTIMAL:
            return Solution(status, method)
        found = self._highs.getSolution()
        values = np.array(found.col_value) * self._scaling.columns
        duals = np.array(found.row_dual) * self._scaling.rows / self._scaling.cost
        return Solution(status, method, self._highs.getObjectiveValue() / self._scaling.cost, values, duals)


def _require(status: highspy.HighsStatus, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise RefusedError(f"HiGHS refused {what}.")


def choose_method(program: LinearProgram, linked_slices: int) -> str:
    """Simplex is quickest until storage chains the slices together, or the model is very large."""
    rows = program.matrix.shape[0]
    if rows >= 200_000 or (rows >= 8_000 and linked_slices >= 24):
        return HIPO
    return IPX if rows >= 15_000 and linked_slices > 1 else SIMPLEX


def solve_program(program: LinearProgram, monitor: Monitor, settings: SolverSettings, linked_slices: int) -> Solution:
    """Tries another method, with a note in the log, when one fails numerically."""
    rows, columns = program.matrix.shape
    if not columns:
        if (program.row_lower > _TOLERANCE).any() or (program.row_upper < -_TOLERANCE).any():
            return Solution(Status.INFEASIBLE, "none")
        return Solution(Status.OPTIMAL, "none", program.offset, duals=np.zeros(rows))

    first = choose_method(program, linked_slices) if settings.method == AUTOMATIC else settings.method
    for method in (first, IPX if first == SIMPLEX else SIMPLEX):
        try:
            with Session(program, monitor, logged=True) as session:
                monitor.enter(Stage.SOLVE)
                solution = session.solve(method, settings.time_limit)
        except RefusedError as refusal:
            monitor.log(f"{refusal}\n")
            solution = Solution(Status.FAILED, method)
        if solution.status is not Status.FAILED:
            break
        monitor.log(f"The {method} method gave no answer." + " Trying another.\n" * (method == first))
    return solution
