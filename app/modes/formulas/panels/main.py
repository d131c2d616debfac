"""The sheet, under a tab for each part."""

from collections.abc import Hashable
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QMenu, QTabBar

from app.look.style import magnification
from app.look.typeset.entries import Heading
from app.modes.formulas.panels.jacobian import JacobianControls
from app.modes.formulas.panels.save_button import SaveButton
from app.modes.formulas.panels.tree import ChoiceTree
from app.modes.formulas.state.factors import go_to_zero
from app.modes.formulas.state.options import SHEET, FormulaOptions, Part, Pointed
from app.modes.formulas.state.pages import TORQUES, entries_of, marked_sections, values_of
from app.modes.formulas.state.sheets import prepared
from app.modes.formulas.state.tree import tree_of
from app.state.changes import SCENE, Topic, only
from app.state.store import Store
from app.state.units import METRES
from app.widgets.controls import button, check_box, described, label
from app.widgets.folding import FoldingRow
from app.widgets.panel import Panel
from app.widgets.sheet_view import SheetView

EM_PX = 21  # In a window of the usual size.
UNITS_NOTE = "A number without a unit is made of metres, radians and newtons."
NOT_MILLIMETRES = "This sheet is in metres, not millimetres. "
_TIPS = {
    Part.FORWARD: "The link matrices and their product",
    Part.JACOBIAN: "Point at a column to see what that joint does to the tool",
    Part.SINGULARITIES: "The factors of det J. Click one to go where it is zero.",
    Part.INVERSE: "The inverse solution, step by step. Click a step to see its figure.",
}


class FormulasPanel(Panel):
    shows = only(*SCENE, Topic.LOOK, SHEET, FormulaOptions, Pointed)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._tabs = described(
            QTabBar(drawBase=False, expanding=False, usesScrollButtons=False),
            "formula-parts",
            "Which part",
        )
        for part, tip in _TIPS.items():
            self._tabs.setTabToolTip(self._tabs.addTab(part.capitalize()), tip)
        self._tabs.currentChanged.connect(lambda i: store.set(FormulaOptions, part=list(Part)[i]))
        self._numbers = check_box(
            "Numbers",
            "formula-numbers-box",
            "Show the present numbers in place of the symbols (N)",
            lambda on: store.set(FormulaOptions, numbers=on),
        )
        self._contents = button(
            "Go to…", "formula-contents", "Go to a section", self._offer_sections
        )
        self.add(FoldingRow([self._tabs], [self._numbers, self._contents, SaveButton(store)]))
        self._jacobian = self.add(JacobianControls(store))
        self._tree = self.add(ChoiceTree(store))
        self._view = self.add(SheetView(), 1)
        self._units = self.add(label(UNITS_NOTE, "faint", wrap=True, name="formula-units"))
        self._view.setObjectName("formula-sheet")
        self._view.setAccessibleName("The sheet of formulas")
        self._view.pointed.connect(self._point)
        self._view.chosen.connect(self._choose)
        self._view.copied.connect(store.tell)
        self._view.stepped.connect(self._step)
        self._followed: Hashable = None
        self._chosen: Hashable = None
        # After a click on these, the arrow keys are the sheet's.
        self._tabs.tabBarClicked.connect(lambda _: self._view.setFocus())
        for control in self.findChildren(QAbstractButton):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            control.pressed.connect(partial(self._pass_focus, control))

    def _pass_focus(self, pressed: QAbstractButton) -> None:
        if not pressed.hasFocus():  # Or it was pressed with the keyboard.
            self._view.setFocus()

    def refresh(self) -> None:
        store, view = self.store, self._view
        options, made = store.options[FormulaOptions], prepared(store)
        self._tabs.blockSignals(True)
        self._tabs.setCurrentIndex(list(Part).index(options.part))
        self._tabs.blockSignals(False)
        self._numbers.setChecked(options.numbers)
        other_unit = store.length is not METRES
        self._units.setText(NOT_MILLIMETRES * other_unit + UNITS_NOTE)
        live = options.numbers or options.part in (Part.JACOBIAN, Part.SINGULARITIES)
        self._units.setVisible(live or other_unit)
        self._jacobian.setVisible(options.part is Part.JACOBIAN)
        self._tree.setVisible(tree_of(store) is not None)
        ready = prepared(store, options.part) is not None
        self._contents.setEnabled(ready)
        page = (id(store.scene.opened), options.part) if ready else None
        em = round(EM_PX * magnification(self.window().size(), store.presenting))
        view.show_entries(page, entries_of(store), made.stamps if made else {}, em)
        marked = marked_sections(store)
        view.show_state(self.theme, values_of(store), marked, store.options[Pointed].joint)
        self._follow(options, marked, page)

    def _follow(self, options: FormulaOptions, marked: frozenset[Hashable], page: Hashable) -> None:
        """A step that has just been chosen, or the torques that have been switched on, come into view."""
        section = None
        if options.part is Part.INVERSE:
            section = next(iter(marked), None)
        elif options.part is Part.JACOBIAN and options.pushing:
            section = TORQUES
        if (page, section) != self._followed and section is not None:
            self._view.reveal(section)
        self._followed = page, section

    def resizeEvent(self, event: QResizeEvent) -> None:
        QTimer.singleShot(0, self, self._state_changed)  # The text grows with the window.

    def _point(self, joint: int | None) -> None:
        if joint != self.store.options[Pointed].joint:
            self.store.set(Pointed, joint=joint)

    def _choose(self, key: int) -> None:
        if (made := prepared(self.store)) is None:
            return
        self._chosen = key
        section, now = made.sheet.sections[key], self.store.options[FormulaOptions].step
        if section.factor is not None:
            go_to_zero(self.store, made.sheet.factors[section.factor])
        elif section.step is not None:
            self._followed = (id(self.store.scene.opened), Part.INVERSE), key  # It is in view.
            self.store.set(
                FormulaOptions, step=None if now == section.step + 1 else section.step + 1
            )

    def _step(self, way: int) -> None:
        """To the next or the last step, factor or column; or section, where there are none."""
        store, entries = self.store, self._view.sheet.entries
        if store.options[FormulaOptions].part is Part.JACOBIAN:
            joints = [None, *range(store.scene.robot.dof)]
            now = store.options[Pointed].joint
            self._point(joints[((joints.index(now) if now in joints else 0) + way) % len(joints)])
            return
        clickable = [entry.section for entry in entries if entry.hint]
        keys = list(dict.fromkeys(clickable or (entry.section for entry in entries)))[::way]
        marked = [key for key in keys if key in marked_sections(store)]
        # Several factors can be zero at once, and one may never be.
        by_step = store.options[FormulaOptions].part is Part.INVERSE and clickable
        last = self._chosen if self._chosen in keys and not by_step else next(iter(marked), None)
        if not clickable and last is None:
            last = next((entries[index].section for index, _, _ in self._view.in_view()), None)
        self._chosen = key = keys[(keys.index(last) + 1) % len(keys) if last in keys else 0]
        self._view.scroll_to(key)
        if clickable:
            self._choose(key)  # type: ignore[arg-type]

    def _offer_sections(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for entry in self._view.sheet.entries:
            if isinstance(entry.block, Heading):
                title = entry.block.text.replace("&", "&&")
                menu.addAction(title, partial(self._view.scroll_to, entry.section))
        menu.popup(self._contents.mapToGlobal(self._contents.rect().bottomLeft()))
