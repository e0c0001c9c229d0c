"""The Windows installer, from a folder that holds the app.

windows.py FOLDER ICON VERSION SETUP.exe
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path


def _quoted(relative: Path) -> str:
    return '"$INSTDIR\\' + "\\".join(relative.parts).replace("$", "$$") + '"'


def file_lists(app: Path) -> tuple[str, str]:
    """NSIS commands that install each file, and that remove just those and their emptied folders."""
    paths = sorted(app.rglob("*"))
    files, folders = [path for path in paths if path.is_file()], [path for path in paths if path.is_dir()]
    install = [f'SetOutPath {_quoted(path.parent.relative_to(app))}\nFile "{path}"' for path in files]
    remove = [f"Delete {_quoted(path.relative_to(app))}" for path in files]
    remove += [f"RMDir {_quoted(path.relative_to(app))}" for path in reversed(folders)]
    return "\n".join(install), "\n".join(remove)


def package(app: Path, icon: Path, version: str, setup: Path) -> None:
    compiler = shutil.which("makensis") or str(Path(os.environ.get("PROGRAMFILES(X86)", "")) / "NSIS" / "makensis.exe")
    with tempfile.TemporaryDirectory() as folder:
        defines: dict[str, object] = {"VERSION": version, "ICON": icon.resolve(), "SETUP": setup.resolve()}
        for name, text in zip(("INSTALL_LIST", "REMOVE_LIST"), file_lists(app.resolve()), strict=True):
            (Path(folder) / name).write_text(text + "\n", encoding="utf-8-sig")
            defines[name] = Path(folder) / name
        options = [f"-D{name}={value}" for name, value in defines.items()]
        subprocess.run([compiler, "-V2", *options, str(Path(__file__).with_name("windows.nsi"))], check=True)


if __name__ == "__main__":
    package(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3], Path(sys.argv[4]))
