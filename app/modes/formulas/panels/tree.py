"""The sign choices as a tree, whose leaves are the ghosts."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
)
from PySide6.QtWidgets import QToolTip

from app.look.keys import LabelStyle
from app.look.labels import label_image
from app.look.lettering import Lettering
from app.look.painting import faded, font, painting, pen
from app.look.style import magnification
from app.look.theme import ELBOW_DOWN, ELBOW_UP, branch_colour
from app.modes.formulas.state.options import SHEET, FormulaOptions, Pointed
from app.modes.formulas.state.tree import Leaf, Tree, go_to_branch, tree_of
from app.state.changes import SCENE, Topic, only
from app.state.store import Store
from app.widgets.controls import described
from app.widgets.panel import Panel

LEVEL_PX, NODE_PX, LEAF_PX, GUTTER_PX, TEXT_PX = 29, 20, 43, 50, 15
_ELBOWS = {"elbow-up": ELBOW_UP, "elbow-down": ELBOW_DOWN}
SMALLEST_PX = 9
_SHORT = {"elbow-up": "elbow↑", "elbow-down": "elbow↓"}


def _width(text: str, pixels: int) -> float:
    """In bold, so that the size stays when the arm changes branch."""
    return QFontMetricsF(font(pixels, bold=True)).horizontalAdvance(text)


@dataclass(frozen=True)
class Node:
    picks: tuple[int, ...]
    name: str
    box: QRectF  # All the room that it has.
    alive: bool  # Some branch through it is a solution.


class ChoiceTree(Panel):
    shows = only(*SCENE, Topic.LOOK, SHEET, FormulaOptions, Pointed)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        tip = "The choices. Point at one to see its ghosts, and click to go there."
        described(self, "formula-tree", tip)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.tree: Tree | None = None

    @property
    def _zoom(self) -> float:
        return magnification(self.window().size(), self.store.presenting)

    def refresh(self) -> None:
        self.tree = tree = tree_of(self.store)
        levels = len(tree.worked.choices) if tree else 0
        self.setFixedHeight(round((LEVEL_PX * levels + LEAF_PX) * self._zoom))
        leaves = tree.leaves if tree else ()
        self.setAccessibleName(
            "; ".join(f"{', '.join(leaf.branch.names)}: {self._fate(leaf)}" for leaf in leaves)
        )
        self.update()

    def nodes(self) -> Iterator[Node]:
        """Level by level."""
        if not (tree := self.tree):
            return
        zoom, left = self._zoom, GUTTER_PX * self._zoom
        each = (self.width() - left) / len(tree.leaves)
        for level in range(len(tree.worked.choices)):
            first = 0
            for picks, group in groupby(tree.leaves, lambda leaf: leaf.branch.picks[: level + 1]):  # noqa: B023
                leaves = list(group)
                solved = [leaf for leaf in leaves if leaf.q is not None]
                box = QRectF(
                    left + first * each,
                    level * LEVEL_PX * zoom,
                    len(leaves) * each,
                    LEVEL_PX * zoom,
                )
                yield Node(
                    tuple(picks), (solved or leaves)[0].branch.names[level], box, bool(solved)
                )
                first += len(leaves)

    def leaf_box(self, index: int) -> QRectF:
        zoom, count = self._zoom, len(self.tree.leaves) if self.tree else 1
        each = (self.width() - GUTTER_PX * zoom) / count
        return QRectF(
            GUTTER_PX * zoom + index * each, self.height() - LEAF_PX * zoom, each, LEAF_PX * zoom
        )

    def _fate(self, leaf: Leaf) -> str:
        """In a word or two."""
        if leaf.q is None:
            step = leaf.branch.failed_step
            return "misses" if step is None else f"at step {step + 1}"
        if leaf.branch.repeats is not None:
            return "the same"
        if not leaf.usable:
            return "collides" if leaf.row and leaf.row.solution.collides else "past limit"
        return "the arm" if leaf.row and leaf.row.current else ""

    # Painting

    def paintEvent(self, event: QPaintEvent) -> None:
        if not (tree := self.tree):
            return
        theme, zoom, pointed = self.theme, self._zoom, self.store.options[Pointed].picks
        nodes = {node.picks: node for node in self.nodes()}
        own = tuple(tree.own.branch.picks) if tree.own else None
        with painting(self) as painter:
            if pointed is not None:
                box = nodes[pointed].box if pointed in nodes else self.leaf_box(0)
                lit = QRectF(box.topLeft(), QPointF(box.right(), self.height()))
                painter.fillRect(lit, faded(theme.highlight, 0.28))
            for picks, node in nodes.items():
                if parent := nodes.get(picks[:-1]):
                    mine = own is not None and own[: len(picks)] == picks
                    ink = theme.accent if mine else theme.grid
                    painter.setPen(pen(ink, (3 if mine else 1.3) * zoom, dashed=not node.alive))
                    x, top = node.box.center().x(), node.box.top()
                    start = QPointF(parent.box.center().x(), parent.box.top() + NODE_PX * zoom)
                    middle = (start.y() + top) / 2
                    corners = QPointF(start.x(), middle), QPointF(x, middle), QPointF(x, top + zoom)
                    painter.drawPolyline([start, *corners])
            for picks, node in nodes.items():
                self._paint_node(painter, node, own is not None and own[: len(picks)] == picks)
            write = Lettering(painter).write
            for level, choice in enumerate(tree.worked.choices):
                y = (level * LEVEL_PX + NODE_PX / 2 + 1) * zoom
                write(f"Step {choice.step + 1}", round(13 * zoom), theme.faint, 0, y, 0)
            for index, leaf in enumerate(tree.leaves):
                self._paint_leaf(painter, leaf, self.leaf_box(index))

    def _paint_node(self, painter: QPainter, node: Node, mine: bool) -> None:
        theme, zoom = self.theme, self._zoom
        room, pixels = node.box.width() - 4 * zoom, round(TEXT_PX * zoom)
        name = _SHORT.get(node.name, node.name) if _width(node.name, pixels) > room else node.name
        while (width := _width(name, pixels)) > room - 4 * zoom and pixels > SMALLEST_PX:
            pixels -= 1
        box = QRectF(
            0, node.box.top() + zoom, min(width + 14 * zoom, room + 2 * zoom), NODE_PX * zoom - 1
        )
        box.moveLeft(node.box.center().x() - box.width() / 2)
        edge = _ELBOWS.get(node.name, theme.accent if mine else theme.grid)
        painter.setPen(
            pen(
                edge if node.alive else theme.border,
                (2.2 if mine or node.name in _ELBOWS else 1) * zoom,
            )
        )
        painter.setBrush(QColor(theme.field))
        painter.drawRoundedRect(box, 6 * zoom, 6 * zoom)
        painter.setFont(font(pixels, mine))
        painter.setPen(QColor(theme.text if node.alive else theme.faint))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)

    def _paint_leaf(self, painter: QPainter, leaf: Leaf, box: QRectF) -> None:
        theme, zoom, write = self.theme, self._zoom, Lettering(painter).write
        x, y = box.center().x(), box.top() + 8 * zoom
        if leaf.q is None:
            write("✕", round(18 * zoom), theme.warning, x, y, 0.5)
        else:
            row, ratio = leaf.row, self.devicePixelRatioF()
            colour = branch_colour(row.solution.posture, row.number) if row else theme.faint
            style = LabelStyle.BADGE if leaf.usable else LabelStyle.HOLLOW
            badge = label_image(
                str(row.number) if row else "•", colour, style, theme, 1.1 * ratio * zoom
            )
            size = badge.size().toSizeF() / ratio
            corner = QPointF(round(x - size.width() / 2), round(max(y - size.height() / 2, 0)))
            painter.drawImage(QRectF(corner, size), badge)
        ink = theme.warning if leaf.q is None or not leaf.usable else theme.text
        pixels = round(min(13 * zoom, box.width() / 5.2))
        write(self._fate(leaf), pixels, ink, x, box.bottom() - 11 * zoom, 0.5)

    # The pointer and the keys

    def _picks_at(self, at: QPointF) -> tuple[int, ...] | None:
        leaves = enumerate(self.tree.leaves if self.tree else ())
        found = [tuple(leaf.branch.picks) for i, leaf in leaves if self.leaf_box(i).contains(at)]
        return next(iter(found or [n.picks for n in self.nodes() if n.box.contains(at)]), None)

    def _point(self, picks: tuple[int, ...] | None) -> None:
        shapes = Qt.CursorShape
        self.setCursor(shapes.ArrowCursor if picks is None else shapes.PointingHandCursor)
        if picks is not None:
            QToolTip.hideText()
        if picks != self.store.options[Pointed].picks:
            self.store.set(Pointed, picks=picks)

    def event(self, event: QEvent) -> bool:
        """A tooltip would cover the leaves of the choice that is pointed at."""
        if isinstance(event, QHelpEvent) and self._picks_at(QPointF(event.pos())) is not None:
            return True
        return super().event(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point(self._picks_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point(None)

    def hideEvent(self, event: QEvent) -> None:
        self._point(None)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        picks = self._picks_at(event.position())
        if self.tree and picks is not None and event.button() == Qt.MouseButton.LeftButton:
            go_to_branch(self.store, self.tree, picks)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()))
        tree = self.tree
        leaves = (
            [x for x in tree.leaves if x.q is not None and x.branch.repeats is None] if tree else []
        )
        if way and tree and leaves:
            now = leaves.index(tree.own) if tree.own in leaves else 0
            go_to_branch(self.store, tree, tuple(leaves[(now + way) % len(leaves)].branch.picks))
        else:
            super().keyPressEvent(event)
