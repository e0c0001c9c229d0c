"""What each technology earns and pays at the prices of a solution.

This works on the solved program itself, so every tax, cap and side flow is counted exactly as
the optimiser saw it.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from scipy import sparse

from wattshed.project.result import Status
from wattshed.resolve.assets import Technology
from wattshed.resolve.periods import Array
from wattshed.resolve.system import System
from wattshed.solver.highs import Session, Solution
from wattshed.solver.matrix import Compiled, LinearProgram
from wattshed.solver.monitor import Monitor
from wattshed.solver.settings import SIMPLEX

Place = tuple[str, str, int]  # technology, region, year
Positions = NDArray[np.intp]

# In these rows a source has a positive coefficient, and a use a negative one.
_MARKETS = ("eqBalLo", "eqBalUp", "eqBalFx", "eqOut2Lo", "eqInp2Lo")
_POLICIES = ("eqUserConstraint", "eqTotalUserCosts", "eqAggOut")
# Totals that are rows only in a model with negative factors. They pass prices along.
_RELAYS = ("eqEmsFuelTot", "eqTechAInp", "eqTechAOut")
_OPERATION = ("vTechAct", "vTechInp", "vTechOut", "vTechCap")
_CARRIERS = ("vSupOut", "vImportRow", "vDummyImport", "vOut2Lo", "vInp2Lo", "vTradeIr")
_CAPACITY_ROWS = ("eqTechCap", "eqTechCapLimit", "eqLECActivity", "eqTechRetiredNewCap")
_LONGEST_CARRIER_CHAIN = 6
_NOTHING = 1e-9


def earnings(
    model: pyo.ConcreteModel,
    system: System,
    compiled: Compiled,
    solution: Solution,
    checkpoint: Callable[[], None],
) -> dict[str, dict[Place, float]]:
    book = _Book(model, system, compiled, solution)
    gaps: dict[Place, float] = {}
    for technology in system.technologies:
        checkpoint()
        gaps |= book.gaps(technology)
    return book.accounts() | {"tech_gap": gaps}


class _Book:
    def __init__(self, model: pyo.ConcreteModel, system: System, compiled: Compiled, solution: Solution) -> None:
        self.model, self.system, self.compiled = model, system, compiled
        self.program, self.values = compiled.program, solution.values
        self.by_column = self.program.matrix.tocsc()
        markets, policies = self._find(_MARKETS), self._find(_POLICIES + _RELAYS)
        self.shared_rows = np.concatenate([markets, policies, self._find(_CAPACITY_ROWS)])
        trades = self.program.matrix[markets]
        self.sells, self.buys = trades.maximum(0), (-trades).maximum(0)
        self.prices = solution.duals[markets]
        # Each column's cost with the policies' prices in it.
        self.cost = self.program.cost - self.program.matrix[policies].T @ solution.duals[policies]

        self.columns: dict[Place, list[int]] = defaultdict(list)
        for name in _OPERATION:
            keys, positions = compiled.locate(model.component(name))
            region = 1 if name in ("vTechAct", "vTechCap") else 2
            for key, position in zip(keys, positions.tolist(), strict=True):
                self.columns[key[0], key[region], key[region + 1]].append(position)
        self.capacity = dict(zip(*compiled.locate(model.vTechCap), strict=True))
        self.added = dict(zip(*compiled.locate(model.vTechNewCap), strict=True))
        self._marginal_cost: Array | None = None

    def _find(self, names: tuple[str, ...]) -> Positions:
        return np.concatenate([self.compiled.locate(self.model.component(name))[1] for name in names])

    def accounts(self) -> dict[str, dict[Place, float]]:
        """Yearly sums, in money of their year."""
        revenue = (self.sells.T @ self.prices) * self.values
        purchases = (self.buys.T @ self.prices) * self.values
        spent = self.cost * self.values
        tables: dict[str, dict[Place, float]] = {
            name: {} for name in ("tech_revenue", "tech_purchases", "tech_policy_cost")
        }
        for place, operation in self.columns.items():
            factor = self.system.discount_factor[place[1:]]
            columns = operation + ([self.added[place]] if place in self.added else [])
            policy = spent[operation].sum() / factor - self.model.vTechOMCost[place]()
            for table, amount in zip(
                tables.values(),
                (revenue[columns].sum() / factor, purchases[columns].sum() / factor, policy),
                strict=True,
            ):
                if abs(amount) > _NOTHING:
                    table[place] = float(amount)
        return tables

    @property
    def marginal_cost(self) -> Array:
        """What one more unit of each column would cost, net, at the solution's prices.

        Where nothing is traded the solver's price is arbitrary. There a buyer pays what the
        cheapest supply would ask (infinite if there is none), and a seller gets nothing.
        """
        if self._marginal_cost is None:
            idle = (self.sells + self.buys) @ self.values <= _NOTHING
            selling = np.where(idle, np.minimum(self.prices, 0), self.prices)
            asking = np.where(idle, np.inf, self.prices)
            carriers = self._find(_CARRIERS)
            offers = sparse.coo_array(self.sells[:, carriers])
            for _ in range(_LONGEST_CARRIER_CHAIN if idle.any() else 0):
                delivered = (self.cost + self.buys.T @ asking)[carriers]
                best = asking.copy()
                np.minimum.at(best, offers.row, delivered[offers.col] / offers.data)
                asking = np.where(idle, best, asking)
            self._marginal_cost = self.cost + self.buys.T @ asking - self.sells.T @ selling
        return self._marginal_cost

    def gaps(self, technology: Technology) -> dict[Place, float]:
        """For each vintage that was not built, the cut in its investment cost that would pay."""
        name, system = technology.name, self.system
        unbuilt = {
            (r, v): annuity
            for r, v, annuity in technology.years(technology.capital_recovery, where=technology.buildable)
            if self.values[self.added[name, r, v]] <= _NOTHING and annuity > 0
        }
        places = dict.fromkeys((name, r, y) for r, v in unbuilt for y in technology.service_years[r, v])
        margins = self._margins(
            [place for place in places if np.isfinite(self.marginal_cost[self.columns[place]]).all()]
        )
        gaps = {}
        for (r, v), annuity in unbuilt.items():
            years = technology.service_years[r, v]
            if all((name, r, y) in margins for y in years):
                loss = self.marginal_cost[self.added[name, r, v]] / system.length[v]
                loss -= sum(margins[name, r, y] for y in years)
                gaps[name, r, v] = float(loss / (annuity * sum(system.discount_factor[r, y] for y in years)))
        return {place: gap for place, gap in gaps.items() if np.isfinite(gap)}

    def _margins(self, places: list[Place]) -> dict[Place, float]:
        """The discounted profit of one unit of capacity, run as well as its own limits allow."""
        if not places:
            return {}
        columns = np.concatenate([self.columns[place] for place in places])
        block: Any = self.by_column[:, columns]
        rows = np.setdiff1d(block.indices, self.shared_rows)
        one_unit = np.isin(columns, [self.capacity[place] for place in places])
        cost = self.marginal_cost[columns]
        program = LinearProgram(
            cost, 0.0, block.tocsr()[rows], self.program.row_lower[rows], self.program.row_upper[rows],
            np.where(one_unit, 1.0, 0.0), np.where(one_unit, 1.0, np.inf),
        )  # fmt: skip
        with Session(program, Monitor()) as session:
            solution = session.solve(SIMPLEX)
        if solution.status is not Status.OPTIMAL:
            return {}
        starts = np.cumsum([0] + [len(self.columns[place]) for place in places[:-1]])
        return dict(zip(places, (-np.add.reduceat(cost * solution.values, starts)).tolist(), strict=True))
