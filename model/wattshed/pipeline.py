"""One run from end to end: check, resolve, build, solve, read back."""

from __future__ import annotations

import time
from datetime import UTC, datetime
from typing import TYPE_CHECKING

import pyomo.environ as pyo

from wattshed.checks.run import require_sound
from wattshed.equations.build import build_model
from wattshed.project.project import Project, fingerprint
from wattshed.project.result import Result, Status
from wattshed.project.scenarios import Model, apply_scenario
from wattshed.resolve.system import System
from wattshed.results.tables import read_tables
from wattshed.solver.highs import Solution, solve_program
from wattshed.solver.matrix import compile_model
from wattshed.solver.memory import collector_paused, dismantle
from wattshed.solver.monitor import CancelledError, Monitor, Stage

if TYPE_CHECKING:
    import pandas as pd

_EXPLANATIONS = {
    Status.OPTIMAL: "",
    Status.INFEASIBLE: "No plan meets every demand within all the limits. Loosen a limit or a"
    " policy, or give commodities a price of a shortfall to see which demand goes unmet.",
    Status.UNBOUNDED: "The model can earn money without limit. Look for an export, a subsidy or"
    " a negative cost that has no upper bound.",
    Status.CANCELLED: "The run was cancelled.",
    Status.TIME_LIMIT: "The solver ran out of time. Use fewer slices, regions or periods.",
    Status.FAILED: "The solver gave no answer. Look for very large or very small numbers, and"
    " choose units that bring them nearer to 1. The solver's log has the details.",
}


def build(project: Project, scenario: str | None) -> pyo.ConcreteModel:
    model = apply_scenario(project.model, scenario)
    require_sound(model, scenario)
    with collector_paused():
        return build_model(System(model), pyo.ConcreteModel(name="Wattshed"))


def run(project: Project, scenario: str | None, monitor: Monitor) -> Result:
    """Raises InputError for a model that fails its checks; any other outcome is a Result."""
    started, clock = datetime.now(UTC), time.perf_counter()
    model = apply_scenario(project.model, scenario)
    tables: dict[str, pd.DataFrame] = {}
    equations = pyo.ConcreteModel()
    with collector_paused():
        try:
            monitor.enter(Stage.CHECK)
            for problem in require_sound(model, scenario):
                monitor.log(f"Warning: {problem}\n")
            solution, tables = _solve(model, equations, monitor)
        except CancelledError:
            solution = Solution(Status.CANCELLED, "none")
        finally:
            dismantle(equations)
    return Result(
        status=solution.status,
        objective=solution.objective,
        scenario=scenario,
        started=started,
        seconds=time.perf_counter() - clock,
        method=solution.method,
        explanation=_EXPLANATIONS[solution.status],
        fingerprint=fingerprint(model),
        log=monitor.transcript,
        tables=tables,
        read_model=lambda: model,
    )


def _solve(
    model: Model, equations: pyo.ConcreteModel, monitor: Monitor
) -> tuple[Solution, dict[str, pd.DataFrame]]:
    monitor.enter(Stage.RESOLVE)
    system = System(model)
    monitor.enter(Stage.BUILD)
    build_model(system, equations, monitor.checkpoint)
    monitor.enter(Stage.HAND_OFF)
    compiled = compile_model(equations)
    solution = solve_program(compiled.program, monitor)
    if solution.status is not Status.OPTIMAL:
        return solution, {}
    monitor.enter(Stage.READ)
    return solution, read_tables(equations, system, compiled, solution, monitor.checkpoint)
