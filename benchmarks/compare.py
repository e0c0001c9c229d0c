"""Run Wattshed and PyPSA in turn on the same systems, and print time and peak memory by stage.

Each run is a fresh process. The command fails if the two tools' objectives differ.
"""

import argparse
import compileall
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from systems import System, wattshed_model

import wattshed

STAGES = ("import", "load", "check", "resolve", "build", "hand-off", "solve", "read back")
# Each system, and the HiGHS methods with which PyPSA is run on it. "" is PyPSA's default.
SYSTEMS = {
    "3x224": (System(3, 224), ("",)),
    "3x2920": (System(3, 2920), ("hipo", "")),
    "3x2240": (System(3, 2240), ()),
    "30x224": (System(30, 224), ()),
    "3x96x4": (System(3, 96, 4), ("hipo",)),
    "10x96x8": (System(10, 96, 8), ("hipo",)),
}
_REPEAT_UNDER_SECONDS = 90


@dataclass(frozen=True)
class Run:
    seconds: float
    objective: float
    marks: list[tuple[str, float, float]]

    def line(self, title: str) -> str:
        spans: dict[str, tuple[float, float]] = {}
        for (stage, end, peak), start in zip(self.marks, [0, *(mark[1] for mark in self.marks)], strict=False):
            spans[stage] = (spans.get(stage, (0, 0))[0] + end - start, peak)
        cells = [f"{spans[stage][0]:.2f} s, {spans[stage][1]:.0f} MB" if stage in spans else "" for stage in STAGES]
        outside = self.seconds - spans["solve"][0]
        return (
            f"| {title} | {self.seconds:.1f} s | {outside:.1f} s | {self.marks[-1][2]:.0f} MB | {' | '.join(cells)} |"
        )


def measure(python: str, arguments: list[str], patience: float) -> Run | None:
    started = time.perf_counter()
    command = [python, str(Path(__file__).with_name("one_run.py")), *filter(None, arguments)]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=patience, check=False)
    except subprocess.TimeoutExpired:
        return None
    if done.returncode:
        sys.exit(done.stderr)
    return Run(time.perf_counter() - started, **json.loads(done.stdout.splitlines()[-1]))


def contest(name: str, entrants: dict[str, tuple[str, list[str]]], options: argparse.Namespace) -> None:
    """The entrants take turns, so that a noisy machine slows them alike. A slow one runs once."""
    runs: dict[str, list[Run | None]] = {title: [] for title in entrants}
    for _ in range(options.repeats):
        for title, (python, arguments) in entrants.items():
            if all(run and run.seconds < _REPEAT_UNDER_SECONDS for run in runs[title]):
                runs[title].append(measure(python, arguments, options.patience))
    objectives = [run.objective for each in runs.values() for run in each if run]
    if not all(math.isclose(objective, objectives[0], rel_tol=1e-6) for objective in objectives):
        sys.exit(f"The objectives of {name} differ: {objectives}")
    for title, each in runs.items():
        ended = sorted(filter(None, each), key=lambda run: run.seconds)
        label = f"{name}, {title} ({len(each)})"
        print(
            ended[len(ended) // 2].line(label) if ended else f"| {label} | over {options.patience:.0f} s |", flush=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=list(SYSTEMS), help=f"from {', '.join(SYSTEMS)}; or a model file")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--patience", type=float, default=600, help="seconds after which a run is given up")
    parser.add_argument("--pypsa-python", default=sys.executable, help="a Python that has PyPSA, if not this one")
    options = parser.parse_args()
    compileall.compile_dir(Path(wattshed.__file__).parent, quiet=1)  # as pip does for what it installs
    print(f"| system, tool (runs) | whole process | outside the solver | peak | {' | '.join(STAGES)} |")
    print("|---" * (4 + len(STAGES)) + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.systems:
            if name not in SYSTEMS:
                for scenario in ("", *json.loads(Path(name).read_bytes()).get("scenarios", {})):
                    entrant = {"Wattshed": (sys.executable, ["wattshed", name, scenario])}
                    contest(f"{Path(name).stem} {scenario}".strip(), entrant, options)
                continue
            system, methods = SYSTEMS[name]
            path = Path(folder) / f"{name}.json"
            path.write_text(json.dumps(wattshed_model(system)))
            entrants = {"Wattshed": (sys.executable, ["wattshed", str(path)])}
            for method in methods:
                arguments = ["pypsa", str(system.regions), str(system.steps), str(system.periods), method]
                entrants[f"PyPSA {method or 'default'}"] = (options.pypsa_python, arguments)
            contest(name, entrants, options)


if __name__ == "__main__":
    main()
