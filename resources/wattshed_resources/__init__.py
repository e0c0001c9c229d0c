"""Files that ship with Wattshed: examples, the technology library, icons and the manual."""

from pathlib import Path

FOLDER = Path(__file__).parent
LIBRARY = FOLDER / "library.toml"
ICONS = FOLDER / "icons"
# A wheel carries a copy of docs/. A checkout reads the original.
MANUAL = next(
    (path for path in (FOLDER.parents[1] / "docs", FOLDER / "manual") if (path / "index.md").exists()),
    FOLDER / "manual",
)


def examples() -> list[Path]:
    return sorted((FOLDER / "examples").glob("*.json"))
