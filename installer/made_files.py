"""Write the icons and the third-party licences that go into a build.

made_files.py FOLDER
"""

import os
import platform
import re
import struct
import sys
from importlib import metadata
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from wattshed_resources import ICONS

_ICNS_SIZES = {b"icp5": 32, b"ic07": 128, b"ic08": 256, b"ic09": 512, b"ic10": 1024}
_ICO_SIZES = (16, 32, 48, 256)
_BUILD_TOOLS = {
    "pip",
    "setuptools",
    "wattshed",
    "altgraph",
    "macholib",
    "pefile",
    "pyinstaller-hooks-contrib",
    "pywin32-ctypes",
}
_QT_NOTICE = """\
Wattshed uses Qt and Qt for Python (PySide6), copyright The Qt Company
and contributors, unchanged, under the GNU Lesser General Public
License, version 3. They are separate files in the program's folder, and
you may replace them with your own builds. Their source is published by
The Qt Company under the version numbers below.
"""


def _png(size: int) -> bytes:
    image, buffer = QImage(size, size, QImage.Format.Format_ARGB32), QBuffer()
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICONS / "wattshed.svg")).render(painter)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def ico() -> bytes:
    pictures = [_png(size) for size in _ICO_SIZES]
    header, offset = struct.pack("<HHH", 0, 1, len(pictures)), 6 + 16 * len(pictures)
    for size, picture in zip(_ICO_SIZES, pictures, strict=True):
        header += struct.pack("<BBBBHHII", size % 256, size % 256, 0, 0, 1, 32, len(picture), offset)
        offset += len(picture)
    return header + b"".join(pictures)


def icns() -> bytes:
    pictures = {kind: _png(size) for kind, size in _ICNS_SIZES.items()}
    body = b"".join(kind + struct.pack(">I", len(picture) + 8) + picture for kind, picture in pictures.items())
    return b"icns" + struct.pack(">I", len(body) + 8) + body


def licences() -> str:
    """Those of everything in this environment, which holds only what is shipped and what builds it."""
    texts = {"Qt": _QT_NOTICE}
    for package in sorted(metadata.distributions(), key=lambda package: package.name.lower()):
        if package.name.lower().replace("_", "-") not in _BUILD_TOOLS:
            files = [
                file
                for file in package.files or ()
                if re.search(r"-info/.*(licen[cs]e|copying|notice)", str(file), re.I)
            ]
            stated = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or []
            read = [Path(str(file.locate())).read_text(encoding="utf-8", errors="replace") for file in files]
            texts[f"{package.name} {package.version}"] = "\n\n".join(read or stated)
    python = next(Path(sys.base_prefix).glob("LICENSE*"), None) or Path(os.__file__).with_name("LICENSE.txt")
    texts[f"Python {platform.python_version()}"] = python.read_text(encoding="utf-8")
    for path in sorted(Path(__file__).with_name("licences").glob("*.txt"), reverse=True):
        texts[f"GNU {path.stem}"] = path.read_text(encoding="utf-8")
    return "\n\n".join(f"{title}\n{'=' * len(title)}\n\n{text}" for title, text in texts.items())


if __name__ == "__main__":
    application = QGuiApplication(["made_files", "-platform", "offscreen"])
    folder = Path(sys.argv[1])
    (folder / "wattshed.ico").write_bytes(ico())
    (folder / "wattshed.icns").write_bytes(icns())
    (folder / "THIRD-PARTY-LICENCES.txt").write_text(licences(), encoding="utf-8")
