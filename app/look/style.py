"""Gives Qt's widgets the theme."""

import re

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from app.look.theme import THEMES, Theme
from app.resources import RESOURCES

_Role = QPalette.ColorRole

TEXT_PX = 13
SOLUTION_PX = 37  # A row of the table of solutions.
TEXT_SIZES = (13, 15, 16, 17)
USUAL_SIZE = QSize(1366, 768)

_PIXELS = re.compile(r"\d+(?=px)")
_TICK_FILE = (RESOURCES / "icons" / "tick.svg").as_posix()
_TICK = f'QCheckBox::indicator:checked {{ image: url("{_TICK_FILE}"); }}'
# Sizes are set here, and not on the widgets, so that they follow the zoom.
_SIZES = """
    SliderRow > NumberField, NumberField[role="force"] { min-width: 76px; max-width: 76px; }
    QPushButton[role="jog"] { min-height: 30px; }
    QPushButton[role="short-jog"] { min-height: 20px; }
    QLabel[role="name"] { min-width: 68px; }
    NameList { min-height: 114px; max-height: 114px; }
    #robot { min-width: 215px; }
    #error-shown { min-width: 90px; }
    #play { min-width: 40px; }
    #newton-plot { min-height: 106px; max-height: 106px; }
    #solutions { min-height: 78px; }
    #lessons::item { padding: 4px; }
    #lesson-controls { min-width: 290px; max-width: 290px; }
"""


def apply_theme(
    window: QWidget, theme: Theme, zoom: float, lesson_px: int, presenting: bool
) -> None:
    palette = QPalette(QColor(theme.window))
    for colour, roles in (
        (theme.field, (_Role.Base, _Role.ToolTipBase)),
        (theme.window, (_Role.Window, _Role.Button, _Role.AlternateBase)),
        (theme.text, (_Role.Text, _Role.WindowText, _Role.ButtonText, _Role.ToolTipText)),
        (theme.accent, (_Role.Highlight, _Role.Link, _Role.Accent)),
        (theme.field, (_Role.HighlightedText,)),
        (theme.faint, (_Role.PlaceholderText,)),
    ):
        for role in roles:
            palette.setColor(role, QColor(colour))
    for role in (_Role.Text, _Role.WindowText, _Role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, role, QColor(theme.grid))
    QApplication.setPalette(palette)
    sheet = _PIXELS.sub(lambda found: f"{round(int(found[0]) * zoom)}", _sheet(theme) + _SIZES)
    window.setStyleSheet(sheet + _TICK + _lesson_sheet(theme, lesson_px, presenting))


def times_usual(window: QSize) -> float:
    return min(window.width() / USUAL_SIZE.width(), window.height() / USUAL_SIZE.height())


def zoom_for(window: QSize) -> float:
    """Everything grows with the window, so that a finer projector does not make it smaller."""
    room = times_usual(window)
    return max(pixels for pixels in TEXT_SIZES if pixels <= TEXT_PX * max(room, 1)) / TEXT_PX


def magnification(window: QSize, presenting: bool) -> float:
    """Of the main area: its text and lines grow with the window, and more for a hall."""
    return max(round(window.height() / 600, 1), 1.2) if presenting else zoom_for(window)


def zoom_of(widget: QWidget) -> float:
    """How much larger than usual a widget's text is; what it paints itself grows to match."""
    return widget.font().pixelSize() / TEXT_PX if widget.font().pixelSize() > 0 else 1.0


def _lesson_sheet(t: Theme, px: int, presenting: bool) -> str:
    status = f"QLabel#status {{ font-size: {px}px; }}" * presenting
    return f"""{status}
    #lesson-card {{ background: {t.field}; border-top: 1px solid {t.border}; }}
    #lesson-text, #lesson-task, #formula {{ font-size: {px}px; }}
    #lesson-title {{ font-size: {px + 2}px; font-weight: bold; }}
    #lesson-task {{ color: {t.accent}; font-weight: bold; }}
    #lesson-task[done="true"] {{ color: {"#3DDBA8" if t.dark else "#00704F"}; }}
    #lesson-place {{ font-size: {px - 4}px; }}
    """


def _sheet(t: Theme) -> str:
    chosen = QColor(t.accent)
    tint = f"rgba({chosen.red()}, {chosen.green()}, {chosen.blue()}, 48)"
    return f"""
    QWidget {{ font-size: {TEXT_PX}px; }}
    QLabel[role="heading"] {{ font-weight: bold; font-size: {TEXT_PX + 1}px; }}
    QLabel[role="faint"] {{ color: {t.faint}; font-size: {TEXT_PX - 1}px; }}
    QLabel#status {{ font-size: {TEXT_PX + 2}px; padding: 5px 10px; border-top: 1px solid {t.border}; }}
    QLabel#status[warning="true"], QLabel#preview-error, QComboBox[warning="true"],
    QLabel#inputs-message[warning="true"] {{ color: {t.warning}; background: {t.warning_ground}; }}
    QToolBar {{ border: none; border-bottom: 1px solid {t.border}; spacing: 4px; padding: 3px 6px; }}
    QToolBar#tools {{ border: none; padding: 0; }}
    QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 4px 5px; }}
    QToolButton:hover, QToolButton:focus {{ border-color: {t.border}; background: {t.field}; }}
    QToolButton:checked {{ background: {tint}; }}
    QToolButton:checked:disabled {{ background: transparent; }}
    QToolButton[role="mode"] {{ font-weight: bold; padding: 4px 8px; }}
    QToolButton[role="mode"]:checked {{ background: {t.accent}; color: {t.field}; }}
    QPushButton {{ border: 1px solid {t.border}; border-radius: 5px; padding: 4px 8px; background: {t.field}; }}
    QPushButton:hover, QPushButton:focus {{ border-color: {t.accent}; }}
    QPushButton:pressed, QPushButton:checked {{ background: {t.accent}; color: {t.field}; }}
    QPushButton:disabled {{ background: {t.window}; }}
    QAbstractSpinBox {{ border: 1px solid {t.border}; border-radius: 4px; padding: 2px 1px; background: {t.field}; }}
    QAbstractSpinBox:focus {{ border-color: {t.accent}; }}
    QAbstractSpinBox:disabled {{ background: {t.window}; }}
    QAbstractSpinBox[warning="true"] {{ color: {t.warning}; background: {t.warning_ground}; }}
    QCheckBox::indicator {{ border: 1px solid {t.grid}; border-radius: 3px; background: {t.field};
        width: 13px; height: 13px; }}
    QCheckBox::indicator:disabled {{ border-color: {t.border}; background: {t.window}; }}
    QCheckBox::indicator:checked {{ border-color: {t.accent}; background: {THEMES["light"].accent}; }}
    QCheckBox::indicator:checked:disabled {{ border-color: {t.grid}; background: {t.grid}; }}
    QSlider {{ min-height: 18px; }}
    QSlider::groove:horizontal {{ height: 5px; border-radius: 2px; background: {t.border}; }}
    QSlider::handle:horizontal {{ width: 15px; margin: -5px 0; border-radius: 7px; background: {t.accent}; }}
    QSlider::handle:horizontal:hover, QSlider::handle:horizontal:focus {{ background: {t.text}; }}
    QSlider::handle:horizontal:disabled {{ background: {t.grid}; }}
    QTableView, QListView, QTreeView {{ border: 1px solid {t.border}; gridline-color: {t.window};
        selection-background-color: {tint}; selection-color: {t.text}; }}
    QHeaderView::section {{ border: none; border-bottom: 1px solid {t.border}; padding: 2px;
        background: {t.window}; color: {t.faint}; font-size: {TEXT_PX - 1}px; }}
    QTabWidget::pane {{ border: none; border-top: 1px solid {t.border}; }}
    QTabBar::tab {{ padding: 5px 9px; border: none; border-bottom: 2px solid transparent; color: {t.faint}; }}
    QTabBar::tab:selected {{ border-bottom-color: {t.accent}; color: {t.text}; }}
    QTabBar::tab:focus {{ background: {tint}; }}
    #solutions::item {{ height: {SOLUTION_PX}px; }}
    QScrollArea {{ border: none; }}
    QSplitter::handle {{ background: qlineargradient(x1: 0, x2: 1, stop: 0.41 {t.window},
        stop: 0.42 {t.border}, stop: 0.58 {t.border}, stop: 0.59 {t.window}); }}
    QMenu {{ border: 1px solid {t.grid}; background: {t.field}; padding: 3px; }}
    QMenu::item {{ padding: 4px 18px 4px 6px; }}
    QMenu::item:selected {{ background: {tint}; }}
    QMenu::item:disabled {{ color: {t.grid}; }}
    QMenu::separator {{ height: 1px; margin: 3px 6px; background: {t.border}; }}
    #qt_toolbar_ext_button {{ padding: 0; background: {t.border}; }}
    QProgressBar {{ border: none; border-radius: 3px; background: {t.border}; max-height: 6px; }}
    QProgressBar::chunk {{ border-radius: 3px; background: {t.accent}; }}
    """
