"""Units in a project's own terms: "{money}/{capacity}" becomes "M$/GW"."""

from wattshed.project.scenarios import Model
from wattshed.schema.model import Path

# Shown where the user has named no unit.
NO_CURRENCY, NO_UNIT, NO_CAPACITY_UNIT = "money", "unit", "capacity unit"


def currency(model: Model) -> str:
    return model.get("settings", {}).get("currency") or NO_CURRENCY


def commodity_unit(model: Model, commodity: str | None) -> str:
    return model.get("commodities", {}).get(commodity, {}).get("unit") or NO_UNIT


def main_commodity(data: Model) -> str | None:
    """What an object handles; for a technology, its first output, which measures its activity."""
    return data.get("commodity") or next((flow.get("comm") for flow in data.get("outputs", ())), None)


def unit_text(template: str, model: Model, owner: Path, **labels: str | None) -> str:
    """`owner` is the path of an object. `labels` give a row's `comm` and `acomm`."""
    data = model.get(owner[0], {}).get(owner[1], {}) if len(owner) > 1 else {}
    own = str(owner[1]) if owner[:1] == ("commodities",) else main_commodity(data)
    unit = commodity_unit(model, own)
    return template.format(
        money=currency(model),
        capacity=data.get("capacity_unit") or NO_CAPACITY_UNIT,
        unit=unit,
        activity=unit,
        comm=commodity_unit(model, labels.get("comm")),
        acomm=commodity_unit(model, labels.get("acomm")),
    )
