"""What a scenario changes without saying so."""

from collections.abc import Iterator
from dataclasses import replace

from wattshed.project.edits import changes_of, inherited_by, value_at
from wattshed.project.problems import Problem, in_words, warning
from wattshed.project.rows import Rows
from wattshed.project.scenarios import Model, enabled, merge_patch
from wattshed.schema.model import KINDS


def problems(model: Model, scenario: str) -> Iterator[Problem]:
    """Its table replaces the inherited one whole, so a region that it leaves out falls to the default."""
    inherited, changes = inherited_by(model, scenario), changes_of(model, scenario)
    view = merge_patch(inherited, changes)
    for section in filter(changes.get, KINDS):
        for name, data in enabled(view, section).items():
            here = [region for region in enabled(view, "regions") if region in data.get("regions", [region])]
            for parameter, rows in (value_at(changes, (section, name)) or {}).items():
                if not isinstance(rows, Rows) or None in rows.column("region"):
                    continue
                before = set(Rows.of(value_at(inherited, (section, name, parameter))).column("region"))
                kept = rows.labels("region")
                if lost := [region for region in here if before & {None, region} and region not in kept]:
                    message = f"This table replaces the inherited one, so the value for {in_words(lost)} is gone."
                    found = warning((section, name, parameter), message, "Give a row for each region, or one for all.")
                    yield replace(found, scenario=scenario)
