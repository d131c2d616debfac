"""The status line."""

from PySide6.QtWidgets import QSizePolicy

from app.panels.base import Panel, label, plain_tip, set_warning
from app.state.status import Status, status_of
from app.state.store import Store
from app.state.visuals import VISUALS


class StatusLine(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._text = self.add(label(name="status"))
        self._text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def refresh(self) -> None:
        store = self.store
        status = (
            store.notice
            if store.notice.text
            else status_of(store.branches, store.options.length_unit)
        )
        if (
            (found := store.jobs.result(VISUALS))
            and found.notice
            and store.scene is store.scene.opened.saved
        ):
            status = Status(f"{status.text} {found.notice}", status.warning)
        self._text.setText(status.text)
        self._text.setToolTip(plain_tip(status.text))
        set_warning(self._text, status.warning)
