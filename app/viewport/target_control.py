"""Connects the gizmo to the state: a drag has three phases, and is one undo step."""

from app.state.freedoms import freedoms_of
from app.state.moves import settled, towards
from app.state.store import Store
from app.viewport.camera import Lens
from app.viewport.gizmo import Drag, Handle, handle_at, handles_of
from kinematics.geometry.arrays import Array


class TargetControl:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._drag: Drag | None = None
        self.lit = ""  # The handle under the pointer.
        store.subscribe(self._state_changed)

    def _state_changed(self) -> None:
        if not self._store.dragging:  # An undo or a new robot ends the drag.
            self._drag = None

    @property
    def dragging(self) -> bool:
        return self._drag is not None

    @property
    def pose(self) -> Array:
        return self._store.scene.goal

    def handles(self, lens: Lens) -> list[Handle]:
        options = self._store.options
        if "gizmo" not in options.overlays:
            return []
        return handles_of(self.pose, freedoms_of(self._store.scene, options.gizmo_on_tool), lens)

    def hover(self, pixel: Array | None, lens: Lens) -> bool:
        """Whether the highlight changed."""
        if self.dragging:
            return False
        handle = None if pixel is None else handle_at(pixel, self.handles(lens), lens)
        before, self.lit = self.lit, handle.name if handle else ""
        return before != self.lit

    def press(self, pixel: Array, lens: Lens) -> bool:
        """Whether a handle was grabbed."""
        if handle := handle_at(pixel, self.handles(lens), lens):
            self._store.begin_drag()
            self._drag, self.lit = Drag(handle, self.pose, lens, pixel), handle.name
        return handle is not None

    def move(self, pixel: Array, snap: bool) -> None:
        if self._drag and (pose := self._drag.pose_at(pixel, snap)) is not None:
            self._store.edit(towards(self._store.scene, pose))

    def release(self) -> bool:
        """Whether a drag ended."""
        if not self.dragging:
            return False
        self._store.edit(settled(self._store.scene))
        self._drag = None
        self._store.end_drag()
        return True

    def cancel(self) -> None:
        self._store.cancel_drag()
