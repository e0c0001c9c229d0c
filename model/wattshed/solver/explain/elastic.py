"""An infeasible program with slack on what the user controls, solved for the least slack."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from wattshed.project.result import Status
from wattshed.resolve.periods import Array
from wattshed.resolve.system import System
from wattshed.schema.model import Path
from wattshed.solver.explain.inputs import FAMILIES, Origin, Role, origin_of
from wattshed.solver.highs import Session, Solution
from wattshed.solver.matrix import Compiled, LinearProgram
from wattshed.solver.monitor import Monitor
from wattshed.solver.settings import SIMPLEX

# Tried in turn: a policy gives way before a demand does, and a demand before a resource limit.
STAGES = (
    {Role.POLICY, Role.FLOOR},
    {Role.POLICY, Role.FLOOR, Role.DEMAND},
    {Role.POLICY, Role.FLOOR, Role.DEMAND, Role.CEILING},
    {Role.POLICY, Role.FLOOR, Role.DEMAND, Role.CEILING, Role.BALANCE},
)
_WEIGHTS = {Role.POLICY: 1, Role.FLOOR: 1, Role.DEMAND: 30, Role.CEILING: 100, Role.BALANCE: 1000}
_NOTHING = 1e-9


@dataclass(frozen=True)
class Slack:
    """Adds `sign` times itself to a row, up to `most`."""

    row: int
    sign: int
    role: Role
    most: float = np.inf


@dataclass(frozen=True)
class Conflict:
    """Rows that cannot all hold, and the slack that some of them took."""

    rows: list[int]
    taken: list[tuple[Slack, float]]


class Elastic:
    def __init__(self, model: pyo.ConcreteModel, system: System, compiled: Compiled, monitor: Monitor) -> None:
        self.system, self.program = system, compiled.program
        self._sources: dict[int, tuple[str, tuple[object, ...]]] = {}
        self.slacks: list[Slack] = []
        for equation, family in FAMILIES.items():
            keys, rows = compiled.locate(model.component(equation))
            for key, row in zip(keys, rows.tolist(), strict=True):
                self._sources[row] = (equation, key)
                if family.role is not Role.PHYSICS:
                    demand = (
                        model.vDemInp[key]()
                        if family.role is Role.BALANCE
                        and key in model.vDemInp
                        and model.vDemInp.ctype is pyo.Expression
                        else 0
                    )
                    self._add_slacks(row, demand)
        self._paths = [self.origin(slack.row).path for slack in self.slacks]
        self._first = self.program.matrix.shape[1]
        self.session = Session(self._with_slacks(), monitor)

    def origin(self, row: int) -> Origin:
        return origin_of(self.system, *self._sources[row])

    def _add_slacks(self, row: int, demand: float) -> None:
        role = self.origin(row).role
        if np.isfinite(self.program.row_lower[row]):
            self.slacks.append(Slack(row, 1, role))
            self.slacks += [Slack(row, 1, Role.DEMAND, demand)] if demand > 0 else []
        if np.isfinite(self.program.row_upper[row]):
            self.slacks.append(Slack(row, -1, role))

    def bound(self, slack: Slack) -> float:
        return float((self.program.row_lower if slack.sign > 0 else self.program.row_upper)[slack.row])

    def _with_slacks(self) -> LinearProgram:
        # A slack's cost is relative to the size of its parameter, so that units do not decide.
        size: dict[Path, float] = defaultdict(float)
        for slack, path in zip(self.slacks, self._paths, strict=True):
            size[path] = max(size[path], abs(self.bound(slack)))
        typical = float(np.median([value for value in size.values() if value] or [1.0]))
        costs = [
            _WEIGHTS[slack.role] * float(np.clip(typical / (size[path] or typical), 1e-2, 1e2))
            for slack, path in zip(self.slacks, self._paths, strict=True)
        ]
        program, count = self.program, len(self.slacks)
        entries = ([float(slack.sign) for slack in self.slacks], ([slack.row for slack in self.slacks], range(count)))
        added = sparse.coo_array(entries, shape=(program.matrix.shape[0], count))
        return LinearProgram(
            np.concatenate([np.zeros(self._first), costs]), 0.0,
            sparse.hstack([program.matrix, added], format="csr"), program.row_lower, program.row_upper,
            np.concatenate([program.column_lower, np.zeros(count)]),
            np.concatenate([program.column_upper, np.zeros(count)]),
        )  # fmt: skip

    def relax(
        self, roles: set[Role], path: Path | None = None, method: str = SIMPLEX, seconds: float | None = None
    ) -> Solution | None:
        """The least slack in these roles (of one parameter, if given), or None if none is enough."""
        upper = np.array([
            slack.most if slack.role in roles and path in (None, own) else 0.0
            for slack, own in zip(self.slacks, self._paths, strict=True)
        ])  # fmt: skip
        if not upper.any():
            return None
        self.session.set_upper_bounds(np.arange(len(upper)) + self._first, upper)
        solution = self.session.solve(method, seconds)
        return solution if solution.status is Status.OPTIMAL else None

    def taken(self, solution: Solution) -> list[tuple[Slack, float]]:
        amounts = solution.values[self._first :]
        return [(self.slacks[at], float(amounts[at])) for at in np.flatnonzero(amounts > _NOTHING)]

    def required(self, slack: Slack, solution: Solution) -> float:
        """The size of the row's bounding side, which may be a share of capacity."""
        if bound := self.bound(slack):
            return abs(bound)
        # Such a row reads `smaller - larger <= 0`, and a floor's capacity is on the smaller side.
        terms: Array = self.program.matrix[[slack.row]].multiply(solution.values[: self._first]).data
        return float(np.abs(terms[(terms > 0) == (slack.role is Role.FLOOR)]).sum())

    def conflicts(self, solution: Solution) -> list[Conflict]:
        """The rows with a price prove the infeasibility. Those that share variables belong together."""
        priced = np.flatnonzero(np.abs(solution.duals) > _NOTHING)
        touches = (self.program.matrix[priced] != 0).astype(float)
        _, groups = (
            connected_components(sparse.block_array([[None, touches], [touches.T, None]]), directed=False)
            if touches.shape[1]
            else (0, np.arange(len(priced)))
        )
        group_of = dict(zip(priced.tolist(), groups[: len(priced)].tolist(), strict=True))
        found: dict[int, Conflict] = {}
        for slack, amount in self.taken(solution):
            found.setdefault(group_of.get(slack.row, -1), Conflict([], [])).taken.append((slack, amount))
        for row, group in group_of.items():
            if group in found and row in self._sources:
                found[group].rows.append(row)
        return list(found.values())
