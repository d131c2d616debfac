"""Connects the gizmo to whatever has it. A drag has three phases, and is one undo step."""

from collections.abc import Hashable

from app.state.changes import EVERYTHING
from app.state.gizmo_axes import Draggable
from app.state.store import Store
from app.viewport.drawing import Drawing
from app.viewport.gizmo import RING, Drag, Handle, draw_gizmo, handle_at, handles_of
from app.viewport.projection import Projection
from kinematics.geometry import Array, norm


class GizmoControl:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._drag: Drag | None = None
        self._token: object = None
        self._key: Hashable = None
        self.lit = ""  # The handle under the pointer.
        self._near = False
        store.subscribe(self._state_changed, EVERYTHING)

    @property
    def _subject(self) -> Draggable | None:
        offers = (feature.gizmo(self._store) for feature in self._store.active if feature.gizmo)
        return next(filter(None, offers), None)

    def _state_changed(self) -> None:
        if self._drag is not None:  # An undo, a new robot or another subject ends the drag.
            subject = self._subject
            if self._store.drag is not self._token or subject is None or subject.key != self._key:
                self._drag = None

    @property
    def dragging(self) -> bool:
        return self._drag is not None

    def handles(self, projection: Projection) -> list[Handle]:
        subject = self._subject
        return handles_of(subject.pose, subject.axes(), projection) if subject else []

    def draw(self, drawing: Drawing) -> None:
        if subject := self._subject:
            handles = handles_of(subject.pose, subject.axes(), drawing.projection)
            quiet = self._store.staging.quiet_gizmo and not self._near
            draw_gizmo(drawing, subject.pose, handles, self.lit, self.dragging or quiet)

    def hover(self, pixel: Array | None, projection: Projection) -> bool:
        """Whether the highlight changed."""
        if self.dragging:
            return False
        handle = None if pixel is None else handle_at(pixel, self.handles(projection), projection)
        before, self.lit = (self.lit, self._near), handle.name if handle else ""
        subject = self._subject if self._store.staging.quiet_gizmo else None
        self._near = bool(
            subject
            and pixel is not None
            and (handle or norm(projection.project(subject.pose[:3, 3]) - pixel) < RING)
        )
        return before != (self.lit, self._near)

    def press(self, pixel: Array, projection: Projection) -> bool:
        """Whether a handle was grabbed."""
        subject, handle = self._subject, handle_at(pixel, self.handles(projection), projection)
        if subject and handle:
            self._token, self._key = self._store.begin_drag(), subject.key
            self._drag, self.lit = Drag(handle, subject.pose, projection, pixel), handle.name
        return handle is not None

    def move(self, pixel: Array, snap: bool) -> None:
        pose = self._drag.pose_at(pixel, snap) if self._drag else None
        if pose is not None and (subject := self._subject):
            self._store.edit(subject.moved(self._store.scene, pose))

    def release(self) -> bool:
        """Whether a drag ended."""
        dragged, self._drag = self.dragging, None
        if dragged and (subject := self._subject):
            self._store.edit(subject.released(self._store.scene))
        if self._store.drag is self._token:
            self._store.end_drag()
        return dragged

    def cancel(self) -> None:
        self._store.cancel_drag()
