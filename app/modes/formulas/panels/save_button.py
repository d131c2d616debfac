"""The button that saves the sheet or the code, and says how that went."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMenu, QPushButton

from app.modes.formulas.saving import CODE_KINDS, SHEET_KINDS, save
from app.modes.formulas.state.options import SAVING
from app.state.changes import only
from app.state.store import Store
from app.widgets.controls import described
from app.widgets.dialogs import ask_where_to_save, show_message


class SaveButton(QPushButton):
    def __init__(self, store: Store) -> None:
        super().__init__("Save…")
        described(self, "formula-save", "Save the whole sheet, or code for fk, jacobian and ik")
        self._store = store
        self._menu = QMenu(self)
        for what, kinds in (("Sheet as", SHEET_KINDS), ("Code in", CODE_KINDS)):
            self._menu.addSeparator()
            for suffix, title in kinds.items():
                self._menu.addAction(f"{what} {title}…", partial(self._ask, suffix, title))
        self.clicked.connect(lambda: self._menu.popup(self.mapToGlobal(self.rect().bottomLeft())))
        store.subscribe(self._changed, only(SAVING))

    def _ask(self, suffix: str, title: str) -> None:
        name = self._store.scene.robot.name
        if suffix in CODE_KINDS:  # A module's name, which MATLAB and Python can both call.
            name = "".join(
                letter for letter in name.lower() if letter.isascii() and letter.isalnum()
            )
            name = name if name[:1].isalpha() else f"arm{name}"
        ask_where_to_save(self.window(), f"Save as {title}", name, {suffix: title}, self._save)

    def _save(self, path: Path) -> None:
        self._store.jobs.want(SAVING, object(), save, self._store.scene.robot, path.absolute())
        self._store.publish()

    def _changed(self) -> None:
        job = self._store.jobs.get(SAVING)
        self.setEnabled(not (job and job.running))  # Another request would replace it.
        if job and not job.running:
            QTimer.singleShot(0, self, self._report)

    def _report(self) -> None:
        if (job := self._store.jobs.get(SAVING)) and not job.running:
            self._store.jobs.drop(SAVING)
            self._store.tell(job.result or "")
            if job.error:
                show_message(self.window(), "Nothing was saved", job.error)
