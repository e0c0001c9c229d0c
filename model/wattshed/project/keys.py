"""The names that a key of a parameter may take, even in a model that is not yet sound."""

from wattshed.project.edits import value_at
from wattshed.project.scenarios import Model
from wattshed.schema.model import Path
from wattshed.schema.variables import DIMENSIONS, SLICE_KEYS

ANNUAL = "ANNUAL"


def slice_path(leaf: str, depth: int) -> list[str]:
    """A leaf's ancestors below ANNUAL and then the leaf: W_D gives [W, W_D]."""
    parts = leaf.split("_", depth - 1)
    return ["_".join(parts[: size + 1]) for size in range(len(parts))]


def slice_names(model: Model) -> list[str]:
    """Every slice, each parent before its children."""
    calendar = model.get("calendar", {})
    depth = len(calendar.get("levels", ()))
    leaves = calendar.get("slices", ()) if depth else ()
    return list(dict.fromkeys([ANNUAL, *(name for leaf, _ in leaves for name in slice_path(leaf, depth))]))


def key_choices(model: Model, path: Path, key: str) -> list[str]:
    """`path` leads to the parameter. Years and hours are free numbers, and have no choices."""
    if section := DIMENSIONS[key].section:
        return list(model.get(section, {}))
    if key in SLICE_KEYS:
        return slice_names(model)
    inputs = value_at(model, (*path[:2], "inputs"), ()) if key == "group" else ()
    return list(dict.fromkeys(flow["group"] for flow in inputs if flow.get("group")))
