"""An efficiency is a ratio of two amounts, so it is a true percentage only if they have the same unit."""

from wattshed.project.flows import flows_for
from wattshed.project.labels import commodity_unit, main_commodity
from wattshed.project.scenarios import Model
from wattshed.schema.units import ENERGY_IN_GWH

EFFICIENCIES = {"cinp2use": "ungrouped inputs", "ginp2use": "grouped inputs"}


def mixed_units(model: Model, technology: Model, parameter: str) -> tuple[float, str] | None:
    """If it links two different units of energy: what makes it a true ratio, and its unit, such as GWh/TJ."""
    if parameter not in EFFICIENCIES or technology.keys() & {"use2cact", "cact2cout", "cinp2ginp"}:
        return None
    taken = {commodity_unit(model, name) for name in flows_for(EFFICIENCIES[parameter], technology)}
    given = commodity_unit(model, main_commodity(technology))
    if len(taken) != 1 or given in taken or not taken | {given} <= ENERGY_IN_GWH.keys():
        return None
    (unit,) = taken
    return ENERGY_IN_GWH[given] / ENERGY_IN_GWH[unit], f"{given}/{unit}"
