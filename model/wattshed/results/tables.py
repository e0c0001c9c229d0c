"""Read a solution back as one table for each variable, with the prices."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from wattshed.project.tables import make_table
from wattshed.resolve.system import System
from wattshed.results.earnings import earnings
from wattshed.schema.variables import VARIABLES
from wattshed.solver.highs import Solution
from wattshed.solver.matrix import Compiled


def read_tables(
    model: pyo.ConcreteModel,
    system: System,
    compiled: Compiled,
    solution: Solution,
    checkpoint: Callable[[], None],
) -> dict[str, pd.DataFrame]:
    """This uses the model up: each total is replaced by its value."""
    for column, value in zip(compiled.columns, solution.values.tolist(), strict=True):
        column.set_value(value, skip_validation=True)
    for variable in model.component_data_objects(pyo.Var):
        if variable.value is None:  # in no equation, so the solver never saw it
            variable.set_value(0.0)

    tables = {}
    for component in model.component_objects((pyo.Var, pyo.Expression)):
        checkpoint()
        if component.local_name in VARIABLES:
            tables[component.local_name] = _nonzero_entries(component)
    tables["price"] = _commodity_prices(model, system, compiled, solution)
    tables |= _constraint_prices(model, system, compiled, solution)
    for name, entries in earnings(model, system, compiled, solution, checkpoint).items():
        tables[name] = _table(name, list(entries), list(entries.values()))
    return tables


def _nonzero_entries(component: Any) -> pd.DataFrame:
    keys, values = [], []
    is_total = component.ctype is pyo.Expression
    for key, entry in component.items():
        value = entry()
        if is_total:
            entry.set_value(value)  # later totals then read a number, not the whole sum again
        if value or key is None:
            keys.append(key or ())
            values.append(value)
    return _table(component.local_name, keys, values)


def _table(name: str, keys: list[tuple[Any, ...]], values: Sequence[float]) -> pd.DataFrame:
    columns = [[key[at] for key in keys] for at in range(len(keys[0]))] if keys else []
    return make_table(name, columns, np.array(values, dtype=float) + 0.0)


def _commodity_prices(model: pyo.ConcreteModel, system: System, compiled: Compiled, solution: Solution) -> pd.DataFrame:
    keys, prices = [], []
    for balances in (model.eqBalLo, model.eqBalUp, model.eqBalFx):
        found, rows = compiled.locate(balances)
        keys += found
        prices.append(solution.duals[rows] / [system.discount_factor[key[1:3]] for key in found])
    return _table("price", keys, np.concatenate(prices).tolist())


def _constraint_prices(
    model: pyo.ConcreteModel, system: System, compiled: Compiled, solution: Solution
) -> dict[str, pd.DataFrame]:
    """A dual is the change in the objective for one more unit of the limit.

    A price is in money of its year, and is positive when an inequality binds.
    """
    keys, rows = compiled.locate(model.eqUserConstraint)
    duals = solution.duals[rows].tolist()
    yearly, prices = [], []
    for key, dual in zip(keys, duals, strict=True):
        name, region, year, _ = key
        if year is not None:
            regions = system.regions if region is None else [region]
            factor = sum(system.discount_factor[r, year] for r in regions) / len(regions)
            yearly.append(key)
            prices.append((-dual if system.constraints[name]["sense"] == "<=" else dual) / factor)
    return {
        "constraint_dual": _table("constraint_dual", keys, duals),
        "constraint_price": _table("constraint_price", yearly, prices),
    }
