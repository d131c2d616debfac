"""Pictures of the 3D view, and of the whole window."""

from PySide6.QtCore import QEventLoop, QSize, QTimer
from PySide6.QtGui import QImage

from app.state.store import Store
from app.viewport.framing import opening_view
from app.viewport.picture import new_context, render_picture
from app.viewport.widget import STILL_AFTER_MS
from app.window.start import window_on


def view_picture(store: Store, size: tuple[int, int] | None) -> QImage:
    width, height = size or (1600, 1000)
    store.changed()
    camera = opening_view(store, width / height)
    return render_picture(store, camera, QSize(width, height))


def window_picture(store: Store, size: tuple[int, int] | None) -> QImage:
    new_context()
    window = window_on(store)
    window.resize(*(size or (1366, 768)))
    window.show()
    loop = QEventLoop()
    settled = False
    while not settled:
        settled = not store.jobs.busy
        QTimer.singleShot(3 * STILL_AFTER_MS, loop.quit)
        loop.exec()
    image = window.grab().toImage()
    window.leave()
    return image
