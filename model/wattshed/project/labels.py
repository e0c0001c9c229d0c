"""Units and values in a project's own terms: "{money}/{capacity}" becomes "M$/GW"."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wattshed.project.edits import value_at
from wattshed.project.flows import flows_for
from wattshed.project.notation import counted, written
from wattshed.project.problems import figure
from wattshed.project.rows import Rows
from wattshed.project.scenarios import Model
from wattshed.schema.fields import Choice, Field, Kind, Number, Pair, Parameter, Record, Selection, Sequence
from wattshed.schema.model import KINDS, Path, field_at, fields_along
from wattshed.schema.variables import DIMENSIONS, VARIABLES

# Shown where the user has named no unit.
NO_CURRENCY, NO_UNIT, NO_CAPACITY_UNIT = "money", "unit", "capacity unit"
_MOST_SHOWN = 4


def currency(model: Model) -> str:
    return model.get("settings", {}).get("currency") or NO_CURRENCY


def commodity_unit(model: Model, commodity: str | None) -> str:
    return model.get("commodities", {}).get(commodity, {}).get("unit") or NO_UNIT


def main_commodity(data: Model) -> str | None:
    """What an object handles; for a technology, its first output, which measures its activity."""
    return data.get("commodity") or next((flow.get("comm") for flow in data.get("outputs", ())), None)


def unit_text(template: str, model: Model, owner: Path, **labels: str | None) -> str:
    """`owner` is the path of an object. `labels` give a row's `comm` and `acomm`."""
    data = value_at(model, owner, {}) if len(owner) > 1 and owner[0] in KINDS else {}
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


def parameter_unit(model: Model, path: Path) -> str:
    """The unit of a number at `path`. Where a commodity decides it, its rows must agree."""
    field, owner = field_at(path), value_at(model, path[:2], {})
    if field.name == "rhs":
        return constraint_unit(model, owner)
    rows = Rows.of(value_at(model, path)) if isinstance(field, Parameter) else Rows.of(None)
    labels = {}
    for key in ("comm", "acomm"):
        named = rows.labels(key) or (
            flows_for(field.flows, owner) if key == "comm" and isinstance(field, Parameter) and field.flows else []
        )
        if len({commodity_unit(model, name) for name in named}) == 1:
            labels[key] = named[0]
    return unit_text(getattr(field, "unit", ""), model, path[:2], **labels)


def constraint_unit(model: Model, constraint: Model) -> str:
    """The unit of a constraint's limit, or "" unless all its terms plainly share one."""
    units = set()
    for term in constraint.get("terms", ()):
        variable, where = VARIABLES.get(term.get("variable")), term.get("where", {})
        if variable is None or term.get("per_share"):
            return ""
        if term.get("coef", 1) != 1:
            continue  # a multiplier may convert, and the terms without one tell to what
        section = DIMENSIONS[variable.dimensions[0]].section if variable.dimensions else None
        owners = where.get(variable.dimensions[0], model.get(section, ())) if section else [""]
        for owner in owners:
            for comm in where.get("comm", [None]):
                unit = unit_text(variable.unit, model, (section or "", owner), comm=comm)
                units.add(unit.removesuffix("/year") if term.get("cumulative") else unit)
    return units.pop() if len(units) == 1 and not units & {NO_UNIT, NO_CAPACITY_UNIT} else ""


def value_in_words(model: Model, path: Path, value: Any) -> str:
    """Any value of a model in a few words, for lists of changes."""
    field = field_at(path[: len(fields_along(path))])
    if value is None:
        return "absent" if isinstance(field, Kind) else "not given"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(field, Parameter | Number):
        rows, unit = Rows.of(value), parameter_unit(model, path)
        shown = [
            f"{figure(100 * row['value'])}%" if unit == "%" else written(row["value"])
            for row in rows.take(np.arange(min(len(rows), _MOST_SHOWN))).records()
        ]
        keys = zip(*rows.keys.values(), strict=True) if rows.keys else [()] * len(shown)
        parts = [
            f"{' '.join(str(label) for label in labels if label is not None) or 'all'}: {number}"
            if rows.keys
            else number
            for labels, number in zip(keys, shown, strict=False)
        ]
        more = f"; ... ({counted(len(rows))} rows)" if len(rows) > _MOST_SHOWN else ""
        return f"{'; '.join(parts) or 'no rows'}{more} {'' if unit in ('%', 'year') else unit}".strip()
    if isinstance(field, Kind):
        return "present" if value.get("enabled", True) else "present, switched off"
    return _plainly(value, field)


def _plainly(value: Any, field: Field | None) -> str:
    if isinstance(field, Choice):
        return field.options[value]
    if isinstance(field, Pair):
        return " - ".join(map(str, value))
    if isinstance(field, Selection):
        parts = (f"{DIMENSIONS[key].label.lower()}: {_plainly(names, None)}" for key, names in value.items())
        return "; ".join(parts)
    if isinstance(value, Mapping):
        inner = field.by_name if isinstance(field, Record) else {}
        return ": ".join(_plainly(part, inner.get(name)) for name, part in value.items())
    if isinstance(value, list):
        item = field.item if isinstance(field, Sequence) else None
        more = f", ... ({counted(len(value))} entries)" if len(value) > _MOST_SHOWN else ""
        return ", ".join(_plainly(entry, item) for entry in value[:_MOST_SHOWN]) + more or "none"
    return f"{len(value)} rows" if isinstance(value, Rows) else str(value)
