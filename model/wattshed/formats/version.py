"""Format versions."""

from wattshed.project.problems import InputError


def require_known_version(found: object, newest: int, source: str) -> None:
    if isinstance(found, bool) or not isinstance(found, int | float) or found < 1:
        raise InputError(f"{source} does not give its format version. It should be {newest}.")
    if found != newest:
        raise InputError(
            f"{source} has format version {found}, from a newer Wattshed. This one reads up to"
            f" version {newest}. Install the newer one to open it."
        )
