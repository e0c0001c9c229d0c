"""The network of regions: their trade links while editing, and their flows in a run."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QMouseEvent, QPalette
from PySide6.QtWidgets import QApplication, QGraphicsItem

from wattshed.project.edits import put, value_at
from wattshed.project.scenarios import Model
from wattshed.results.figure import Figure
from wattshed.schema.model import Path
from wattshed_desktop import numbers
from wattshed_desktop.diagrams.scene import FittedView
from wattshed_desktop.document import Document
from wattshed_desktop.overrides import qt_override
from wattshed_desktop.shell.inspector import Inspector
from wattshed_desktop.widgets import tip

Places = Mapping[str, QPointF]
_SIZE = QRectF(-48, -15, 96, 30)
_FARTHEST = 1e5


def region_places(model: Model, placed_in: Model) -> dict[str, QPointF]:
    """Where the user has put each region, and otherwise a place on a ring."""
    names = list(model.get("regions", {}))
    radius = max(120, 24 * len(names)) * (len(names) > 1)
    places = {}
    for at, name in enumerate(names):
        angle = math.pi + 2 * math.pi * at / len(names)
        x, y = value_at(
            placed_in, ("regions", name, "position"), (radius * math.cos(angle), 0.85 * radius * math.sin(angle))
        )
        places[name] = QPointF(*(max(-_FARTHEST, min(_FARTHEST, number)) for number in (x, y)))
    return places


def _route(source: QPointF, target: QPointF, aside: float) -> QLineF:
    """From the edge of one region's box to the other's, moved to one side."""
    line = QLineF(source, target)
    length = max(line.length(), 1)
    across, down = line.dx() / length, line.dy() / length
    inset = min(_SIZE.right() / max(abs(across), 1e-6), _SIZE.bottom() / max(abs(down), 1e-6)) + 5
    shift, along = QPointF(-down, across) * aside, QPointF(across, down) * min(inset, length / 2.2)
    return QLineF(source + along + shift, target - along + shift)


def flow_network(figure: Figure, colour_of: Callable[[str], str], palette: QPalette, places: Places) -> FittedView:
    view = FittedView(palette)
    for name, place in places.items():
        view.box(name, _SIZE.translated(place), colour_of(name), radius=12)
    for source, target, amount in figure.data.to_numpy():
        width = 1.5 + 7 * amount / figure.data["Amount"].max()
        line = _route(places[source], places[target], 7)
        for item in view.arrow(line.p1(), line.p2(), QColor(colour_of(source)), width):
            item.setToolTip(tip(f"{source} to {target}: {numbers.rounded(amount)} {figure.unit}"))
        steep = abs(line.dy()) > abs(line.dx())
        view.text(
            numbers.rounded(amount, 3),
            _route(places[source], places[target], 16 if steep else 22).center(),
            anchor=float(line.dy() > 0) if steep else 0.5,
        )
    area = view.canvas.itemsBoundingRect()
    view.text(f"In {figure.unit}", QPointF(area.left(), area.bottom() + 14), anchor=0, faint=True)
    view.frame_contents()
    return view


class RegionMap(FittedView):
    """Drag a region to move it. Click a region or a link to edit it."""

    def __init__(self, document: Document, inspector: Inspector, go_to: Callable[[Path], object]) -> None:
        super().__init__(QApplication.palette())
        self._document, self._inspector, self._go_to = document, inspector, go_to
        self.nodes: dict[str, QGraphicsItem] = {}
        self._links: list[QGraphicsItem] = []
        self._places: dict[str, QPointF] = {}
        self.setMinimumWidth(260)

    def refresh(self) -> None:
        self.wipe(QApplication.palette())
        view = self._document.view
        self._places, self._links, self.nodes = region_places(view, view), [], {}
        for name, place in self._places.items():
            node = self.nodes[name] = self.box(
                name,
                _SIZE,
                self._inspector.colours(name),
                radius=12,
                dashed=not view["regions"][name].get("enabled", True),
            )
            node.setPos(place)
            node.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIsMovable)
            self.on_click(node, partial(self._go_to, ("regions", name)))
        self._draw_links()
        area = self.canvas.itemsBoundingRect()
        self.text("Drag a region to move it.", QPointF(area.center().x(), area.bottom() + 26), faint=True)
        self.frame_contents(30)
        self.fit()

    def _draw_links(self) -> None:
        for item in self._links:
            self._actions.pop(item, None)
            self.canvas.removeItem(item)
        self._links = []
        drawn: dict[tuple[str, str], int] = defaultdict(int)
        for name, data in self._document.view.get("trades", {}).items():
            for source, target in data.get("routes", ()):
                if source != target and {source, target} <= self.nodes.keys():
                    line = _route(self.nodes[source].pos(), self.nodes[target].pos(), 4 + 7 * drawn[source, target])
                    drawn[source, target] += 1
                    colour = QColor(self._inspector.colours(data.get("commodity", "")))
                    for item in self.arrow(line.p1(), line.p2(), colour, 2.5, dotted=not data.get("enabled", True)):
                        item.setToolTip(tip(f"{name}: {data.get('commodity', '')} from {source} to {target}"))
                        self.on_click(item, partial(self._go_to, ("trades", name)))
                        self._links.append(item)

    @qt_override
    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        if event.buttons():
            self._draw_links()

    @qt_override
    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        moved = {
            name: node.pos()
            for name, node in self.nodes.items()
            if (node.pos() - self._places[name]).manhattanLength() > 4
        }
        super().mouseReleaseEvent(event)
        view = self._document.view
        for name, place in moved.items():
            self._document.edit(
                f"Move {name}", put(view, ("regions", name, "position"), [round(place.x()), round(place.y())])
            )

    @qt_override
    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self.isVisible():
            self.refresh()
