"""The table of solutions, tied to the ghosts. Each row has two lines, to fit a narrow panel."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFocusEvent, QPainter
from PySide6.QtWidgets import QListWidget, QStyledItemDelegate, QStyleOptionViewItem

from app.look.painting import faded, font, pen
from app.look.theme import THEMES, branch_colour
from app.panels.base import described
from app.state.branches import Branch
from app.state.moves import with_q
from app.state.store import Store
from app.state.units import unit_of
from kinematics.ik.windings import unwound

ROW_PX = 37
INDENT_PX = 32

_Index = QModelIndex | QPersistentModelIndex
_Align = Qt.AlignmentFlag


class SolutionTable(QListWidget):
    def __init__(self, store: Store) -> None:
        super().__init__()
        described(self, "solutions", "Every solution at the gizmo. Click one to switch to it.")
        self._store = store
        self.rows: tuple[Branch, ...] = ()
        self.setItemDelegate(_RowPainter(self, store))
        self.setUniformItemSizes(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(2 * ROW_PX + 4)
        self.currentRowChanged.connect(self._switch)

    def refresh(self) -> None:
        self.rows = self._store.branches.rows
        self.blockSignals(True)
        while self.count() > len(self.rows):
            self.takeItem(self.count() - 1)
        while self.count() < len(self.rows):
            self.addItem("")
        for index, row in enumerate(self.rows):
            self.item(index).setText(f"{row.number} {row.name}")
        self.setCurrentRow(next((i for i, row in enumerate(self.rows) if row.current), -1))
        self.blockSignals(False)
        self.viewport().update()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.blockSignals(True)  # Qt makes the first row current, which is not the user's choice.
        super().focusInEvent(event)
        self.refresh()

    def _switch(self, index: int) -> None:
        if 0 <= index < len(self.rows):
            self._store.edit(with_q(self._store.scene, self.rows[index].solution.q))


class _RowPainter(QStyledItemDelegate):
    def __init__(self, table: SolutionTable, store: Store) -> None:
        super().__init__(table)
        self._table, self._store = table, store

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(200, ROW_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        row, options = self._table.rows[index.row()], self._store.options
        theme, solution, robot = (
            THEMES[options.theme],
            row.solution,
            self._store.branches.result.robot,
        )
        box, colour = QRectF(option.rect), branch_colour(solution.posture, row.number)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if row.current:
            painter.fillRect(box, faded(theme.accent, 0.18))
        painter.fillRect(QRectF(box.left(), box.bottom() - 1, box.width(), 1), QColor(theme.window))
        badge = QRectF(box.left() + 5, box.center().y() - 11, 22, 22)
        usable = solution.within_limits and not solution.collides
        painter.setPen(pen(colour, 1.6))
        painter.setBrush(QColor(colour if usable else theme.field))
        painter.drawEllipse(badge)
        painter.setFont(font(13, bold=True))
        painter.setPen(QColor("white" if usable else colour))
        painter.drawText(badge, _Align.AlignCenter, str(row.number))

        top = QRectF(box.left() + INDENT_PX, box.top() + 2, box.width() - INDENT_PX - 5, 17)
        painter.setFont(font(13))
        painter.setPen(QColor(theme.text))
        painter.drawText(top, _Align.AlignLeft, row.name)
        painter.setFont(font(11))
        painter.setPen(QColor(theme.singular if solution.singular else theme.faint))
        distance = "singular" if solution.singular else f"{solution.distance:.1f} rad"
        if solution.collides:
            painter.setPen(QColor(theme.collision))
        remark = "collides" if solution.collides else f"{distance}   {solution.error:.0e}"
        painter.drawText(top, _Align.AlignRight | _Align.AlignVCenter, remark)

        width, q = top.width() / robot.dof, unwound(robot, solution.q)
        painter.setFont(font(12 if width > 42 else 10))
        for i, (joint, inside) in enumerate(
            zip(robot.joints, robot.inside(solution.q), strict=True)
        ):
            cell = QRectF(top.left() + i * min(width, 70), top.bottom(), min(width, 70) - 1, 16)
            if not inside:
                painter.fillRect(cell, QColor(theme.warning_ground))
            painter.setPen(QColor(theme.faint if inside else theme.warning))
            unit = unit_of(joint, options.length_unit)
            text = unit.text(q[i]) if width > 68 else unit.number(q[i], unit.decimals - 1)
            painter.drawText(
                cell,
                _Align.AlignCenter,
                ("" if inside else "!") + text + ("" if joint.slides or width > 68 else "°"),
            )
