"""Load and save a project in the format that the file's extension names."""

from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Protocol, cast

from wattshed.formats.atomic import write_atomically
from wattshed.project.problems import InputError
from wattshed.project.project import Project

NATIVE_SUFFIXES = (".wattshed", ".h5", ".hdf5")
# Imported on use, so that reading JSON does not load the HDF5 library.
_MODULES = dict.fromkeys(NATIVE_SUFFIXES, "hdf5") | {".json": "json_model"}


class _Format(Protocol):
    def decode(self, content: bytes, source: str) -> Project: ...
    def encode(self, project: Project) -> bytes: ...


def _format_of(path: Path) -> _Format:
    module = _MODULES.get(path.suffix.lower())
    if module is None:
        raise InputError(f"{path} is not named like a project. Use one of {', '.join(_MODULES)}.")
    return cast(_Format, import_module(f"wattshed.formats.{module}"))


def keeps_runs(path: Path) -> bool:
    return path.suffix.lower() in NATIVE_SUFFIXES


def read_file(path: Path) -> bytes:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        advice = "Check that it is a file that you may read."
        raise InputError(f"{path} cannot be read: {error.strerror}. {advice}") from error
    if not content:
        raise InputError(f"{path} is empty. Use another copy of it.")
    return content


def load_project(path: str | PathLike[str]) -> Project:
    return _format_of(Path(path)).decode(read_file(Path(path)), str(path))


def save_project(project: Project, path: str | PathLike[str]) -> None:
    write_atomically(Path(path), _format_of(Path(path)).encode(project))
