"""Edits. Each takes a model and returns a new one, so undoing is going back to the old value."""

from collections.abc import Iterable, Mapping
from typing import Any

from wattshed.project.scenarios import Model, apply_scenario, lineage, merge_patch
from wattshed.schema.model import Path


def value_at(model: Any, path: Path, default: Any = None) -> Any:
    for step in path:
        try:
            model = model[step]
        except (KeyError, IndexError, TypeError):
            return default
    return default if model is None else model


def put(model: Any, path: Path, value: Any) -> Any:
    """A copy with `value` at `path`, sharing all the rest. None removes what is there."""
    if not path:
        return value
    step, rest = path[0], path[1:]
    if isinstance(step, int):
        entry = put(model[step] if step < len(model) else {}, rest, value)
        return [*model[:step], *([] if entry is None else [entry]), *model[step + 1 :]]
    if value is None and step not in model:
        return model
    changed = dict(model)
    changed[step] = put(model.get(step, [] if rest and isinstance(rest[0], int) else {}), rest, value)
    if changed[step] is None:
        del changed[step]
    return changed


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    names = set(taken)
    numbered = (f"{wanted} {number}" for number in range(2, len(names) + 3))
    return wanted if wanted not in names else next(name for name in numbered if name not in names)


def insert_after(model: Model, section: str, anchor: str, name: str, data: Model) -> Model:
    objects: dict[str, Any] = {}
    for other, entry in model[section].items():
        objects[other] = entry
        if other == anchor:
            objects[name] = data
    return {**model, section: objects}


def changes_of(model: Model, scenario: str) -> Model:
    return value_at(model, ("scenarios", scenario, "changes"), {})


def inherited_by(model: Model, scenario: str) -> Model:
    """The model as a scenario would see it without its own changes."""
    seen = apply_scenario(model, None)
    for ancestor in lineage(model, scenario)[:-1]:
        if model["scenarios"][ancestor].get("enabled", True):
            seen = merge_patch(seen, changes_of(model, ancestor))
    return seen


def view_of(model: Model, scenario: str | None) -> Model:
    """The model as it is edited in a scenario, even one that is switched off."""
    if scenario is None:
        return apply_scenario(model, None)
    return merge_patch(inherited_by(model, scenario), changes_of(model, scenario))


def with_view(model: Model, scenario: str | None, view: Model) -> Model:
    """The model in which `scenario` looks like `view`. Only that scenario, or the base, changes."""
    if scenario is None:
        return {**view, "scenarios": model["scenarios"]} if "scenarios" in model else view
    patch = _patch(inherited_by(model, scenario), view, changes_of(model, scenario))
    return put(model, ("scenarios", scenario, "changes"), patch)


def _patch(old: Model, new: Model, earlier: Model) -> dict[str, Any]:
    """A value that the `earlier` patch set on purpose stays set, even if it is also inherited."""
    patch: dict[str, Any] = {key: None for key in old if key not in new}
    for key, value in new.items():
        if isinstance(value, Mapping) and isinstance(old.get(key), Mapping):
            if inner := _patch(old[key], value, earlier.get(key) or {}):
                patch[key] = inner
        elif key not in old or old[key] != value or earlier.get(key) == value:
            patch[key] = value
    return patch


def is_changed(changes: Model, path: Path) -> bool:
    """Whether a scenario's own changes touch the value at `path`."""
    here: Any = changes
    for step in path:
        if not isinstance(here, Mapping):
            return True  # inside a list, which a scenario replaces whole
        if step not in here:
            return False
        here = here[step]
    return True


def reset(model: Model, scenario: str, path: Path) -> Model:
    """Take back a scenario's change at `path`, so that it inherits that value again."""
    inherited = inherited_by(model, scenario)
    changes = put(changes_of(model, scenario), path, None)
    for depth in range(len(path) - 1, 0, -1):
        above = path[:depth]
        if value_at(changes, above) == {} and (depth == 1 or value_at(inherited, above) is not None):
            changes = put(changes, above, None)
    return put(model, ("scenarios", scenario, "changes"), changes)


def differences(old: Any, new: Any, path: Path = ()) -> list[tuple[Path, Any, Any]]:
    """(path, old value, new value) for each field that differs, or each object that comes or goes."""
    if len(path) == 1 and (isinstance(old, Mapping) or isinstance(new, Mapping)):
        old, new = old or {}, new or {}
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        keys = dict.fromkeys((*old, *new))
        return [found for key in keys for found in differences(old.get(key), new.get(key), (*path, key))]
    return [] if old == new else [(path, old, new)]
