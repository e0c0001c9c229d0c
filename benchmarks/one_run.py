"""Solve one system in this process, and print the time and peak memory at the end of each stage.

one_run.py wattshed MODEL.json [SCENARIO]
one_run.py pypsa REGIONS STEPS PERIODS [METHOD]
"""

import json
import resource
import sys
import time

_started = time.perf_counter()
_marks: list[tuple[str, float, float]] = []


def mark(stage: str) -> None:
    """The stage that has just ended."""
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    _marks.append((stage, time.perf_counter() - _started, peak))


def with_wattshed(path: str, scenario: str | None = None) -> float | None:
    import wattshed
    from wattshed import pipeline
    from wattshed.solver.monitor import Monitor
    from wattshed.solver.settings import SolverSettings

    mark("import")
    project = wattshed.load(path)
    ending = iter(["load", "check", "resolve", "build", "hand-off", "solve"])
    result = pipeline.run(project, scenario, Monitor(lambda stage: mark(next(ending, "solve"))), SolverSettings())
    mark("read back")
    return result.objective


def with_pypsa(regions: str, steps: str, periods: str, method: str | None = None) -> float:
    import pypsa  # noqa: F401
    from systems import System, pypsa_network

    mark("import")
    network = pypsa_network(System(int(regions), int(steps), int(periods)))
    mark("load")
    network.optimize.create_model(multi_investment_periods=periods != "1")
    mark("build")
    options = {"output_flag": False} | ({"solver": method} if method else {})
    network.optimize.solve_model(solver_name="highs", io_api="direct", solver_options=options)
    mark("solve")
    # PyPSA hands over, solves and reads back in one call. HiGHS's own clock parts them.
    _, ended, peak = _marks[-1]
    _marks.insert(-1, ("hand-off", ended - network.model.solver_model.getRunTime(), peak))
    return float(network.objective)


if __name__ == "__main__":
    objective = with_wattshed(*sys.argv[2:]) if sys.argv[1] == "wattshed" else with_pypsa(*sys.argv[2:])
    print(json.dumps({"objective": objective, "marks": _marks}))
