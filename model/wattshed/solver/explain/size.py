"""Trouble that comes from a model's size, or from the size of its numbers."""

import numpy as np

from wattshed.project.notation import counted, written
from wattshed.project.problems import describe_path, in_words
from wattshed.project.result import Finding
from wattshed.project.rows import Rows
from wattshed.project.scenarios import Model, enabled
from wattshed.project.walk import walk
from wattshed.schema.fields import Parameter
from wattshed.schema.model import KINDS, Path

_EXTREME_DIGITS = 7
_MOST_NAMED = 6


def explain_numbers(model: Model) -> Finding:
    extremes: list[tuple[float, Path, float]] = []
    for section, kind in KINDS.items():
        for name, data in enabled(model, section).items():
            for path, field, value in walk(kind, data, (section, name)):
                values = Rows.of(value).values if isinstance(field, Parameter) and field.unit != "year" else np.zeros(0)
                if len(values := values[np.isfinite(values) & (values != 0)]):
                    digits = np.abs(np.log10(np.abs(values)))
                    extremes.append((digits.max(), path, values[digits.argmax()]))
    ranked = sorted(extremes, key=lambda entry: -entry[0])[:_MOST_NAMED]
    named = [entry for entry in ranked if entry[0] >= _EXTREME_DIGITS] or ranked[:2]
    listed = "; ".join(
        f"{', '.join(describe_path(path, symbols=False))} is {written(value)}" for _, path, value in named
    )
    text = (
        "The solver lost precision, which happens when very large and very small numbers meet."
        f" The most extreme are: {listed}. Choose units that bring them nearer to 1,"
        " and write inf rather than a huge number for no limit."
    )
    return Finding(text, tuple(path for _, path, _ in named))


def explain_size(model: Model, lacking: str) -> Finding:
    """`lacking` is "time" or "memory"."""
    counts = {
        "slices": (len(model.get("calendar", {}).get("slices", ())), ("calendar",)),
        "periods": (len(model["horizon"]["periods"]), ("horizon",)),
        "regions": (len(enabled(model, "regions")), ("regions",)),
        "technologies": (len(enabled(model, "technologies")), ("technologies",)),
    }
    sizes = in_words(f"{counted(count)} {noun}" for noun, (count, _) in counts.items() if count > 1)
    advice = (
        "Use typical days rather than every hour, which usually helps most; or use"
        if counts["slices"][0] > 600
        else "Use"
    )
    text = (
        f"The run ran out of {lacking}. Its size is the product of {sizes or 'its parts'}. {advice}"
        " fewer and longer periods, merge regions, or give fuels and emissions a yearly time resolution."
    )
    return Finding(text, tuple(path for count, path in counts.values() if count > 1))
