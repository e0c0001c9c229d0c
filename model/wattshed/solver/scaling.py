"""Bring a badly scaled program's numbers near 1.

The solver's tolerances are absolute, so with billions of dollars per kilowatt-hour it would take
real costs for zero and call a wrong plan optimal.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wattshed.resolve.periods import Array
from wattshed.solver.program import LinearProgram, Matrix, Positions

# A program whose typical numbers are within these is left to the solver's own scaling.
_COMFORTABLE = (1e-3, 1e6)
_COEFFICIENTS = (1e-7, 1e7)
_PASSES = 8
# Typical costs and bounds are put here, well clear of the tolerances.
_TARGET = 16.0


@dataclass(frozen=True)
class Scaling:
    """Powers of two, which lose no digit. The scaled program's x is the true x over `columns`."""

    rows: Array
    columns: Array
    cost: float

    def apply(self, program: LinearProgram) -> LinearProgram:
        matrix = program.matrix
        values = matrix.values * self.rows[matrix.rows] * self.columns[matrix.columns]
        return LinearProgram(
            program.cost * self.columns * self.cost, program.offset * self.cost,
            Matrix(matrix.shape, matrix.rows, matrix.columns, values),
            program.row_lower * self.rows, program.row_upper * self.rows,
            program.column_lower / self.columns, program.column_upper / self.columns,
        )  # fmt: skip


def _typical(values: Array) -> float:
    """The lower quartile, since huge values are often penalties or stand for no limit."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    return float(np.quantile(sizes, 0.25, method="lower")) if len(sizes) else 1.0


def _mean(groups: Positions, values: Array, count: int) -> Array:
    return np.bincount(groups, values, count) / np.bincount(groups, minlength=count).clip(min=1)


def scaling_for(program: LinearProgram) -> Scaling | None:
    matrix, (height, width) = program.matrix, program.matrix.shape
    sizes = np.abs(matrix.values)
    bounds = np.where(np.isfinite(program.row_lower), program.row_lower, program.row_upper)
    typical = all(_COMFORTABLE[0] <= _typical(values) <= _COMFORTABLE[1] for values in (program.cost, bounds))
    if typical and _COEFFICIENTS[0] <= sizes.min(initial=1) and sizes.max(initial=1) <= _COEFFICIENTS[1]:
        return None
    logs, rows, columns = np.log2(sizes), np.zeros(height), np.zeros(width)
    for _ in range(_PASSES):
        columns = -_mean(matrix.columns, logs + rows[matrix.rows], width)
        rows = -_mean(matrix.rows, logs + columns[matrix.columns], height)
    shift = np.log2(_typical(bounds * 2**rows) / _TARGET)
    row_factors, column_factors = 2 ** np.round(rows - shift), 2 ** np.round(columns + shift)
    return Scaling(
        row_factors, column_factors, float(2 ** np.round(np.log2(_TARGET / _typical(program.cost * column_factors))))
    )
