"""The one state that every view draws, with its history. It knows features only by their records."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from app.look.theme import Theme, theme_of
from app.state.branches import Branches, branches_of
from app.state.changes import SCENE, Interest, Subject, Topic
from app.state.history import History
from app.state.jobs import Jobs
from app.state.options import OptionGroup, Options
from app.state.records import Feature, MainView, Mode, Overlay, Staging
from app.state.scene import Document, Scene
from app.state.snapshot import Snapshot
from app.state.solids import keep_solids_read
from app.state.status import Status
from app.state.units import LENGTHS, Unit
from app.state.visit import Visit


@dataclass(frozen=True, eq=False)
class Animation:
    """A drag that goes on by itself: the window's clock calls ``advance`` with the seconds passed."""

    advance: Callable[["Store", float], None]


@dataclass(frozen=True, eq=False)
class _Work:
    scene: Scene
    options: Options
    history: History


class Store:
    def __init__(self, scene: Scene, options: Options) -> None:
        self.scene, self.options, self.catalogue = scene, options, options.catalogue
        self.notice = Status(" ".join(scene.robot.notes))  # Until the scene or the page changes.
        self._noticed: tuple[Status, object] | None = None
        self.jobs = Jobs()
        self.visit: Visit | None = None
        self.presenting = False
        self.taking_still = False  # Then detail matters more than speed.
        self.drag: object = None
        self.with_view: Callable[[], Options] = lambda: self.options  # The window adds its camera.
        self._aside: _Work | None = None
        self._history = History()
        self._before_drag: Scene | None = None
        self._branches: Branches | None = None
        self._staged: tuple[Scene, Options, Staging] | None = None
        self._listeners: list[tuple[Interest, Callable[[], None]]] = []
        self._checked: tuple[Scene, object] | None = None
        self._published = Snapshot.of(self)
        self._closed = False

    # What follows from the state

    @property
    def theme(self) -> Theme:
        return theme_of(self.options.theme, self.presenting)

    @property
    def length(self) -> Unit:
        return LENGTHS[self.options.length_unit]

    @property
    def branches(self) -> Branches:
        """The solutions at the present goal, numbered to follow on from the last ones."""
        if self._branches is None or self._branches.scene is not self.scene:
            self._branches = branches_of(self.scene, self._branches)
        return self._branches

    @property
    def hit_links(self) -> frozenset[int]:
        """Those in collision, or that have just stopped short of one. A carried box is last."""
        scene = self.scene
        own = [link for contact in scene.self_contacts for link in contact.links]
        return frozenset([*(c.link for c in scene.contacts), *own, *self.notice.links])

    @property
    def mode(self) -> Mode:
        return self.catalogue.modes[self.options.mode]

    @property
    def main_view(self) -> MainView | None:
        """What has the 3D view's place, if anything has."""
        view = self.mode.main_view
        return view if view and view.shown(self) else None

    @property
    def overlays(self) -> list[Overlay]:
        """Those that are switched on, and on offer here."""
        return [
            overlay
            for name, overlay in self.catalogue.overlays.items()
            if name in self.options.overlays and (not overlay.offered or overlay.offered(self))
        ]

    @property
    def active(self) -> list[Feature]:
        return [self.mode, *self.overlays]

    @property
    def staging(self) -> Staging:
        staged = self._staged
        if not (staged and staged[0] is self.scene and staged[1] is self.options):
            staging = self.mode.staging(self) if self.mode.staging else Staging()
            self._staged = staged = self.scene, self.options, staging
        return staged[2]

    # Telling the views

    def subscribe(self, listener: Callable[[], None], interest: Interest) -> None:
        self._listeners.append((interest, listener))

    def publish(self, *also: Subject) -> None:
        """Bring the background work up to date, and tell those who show something that has changed.

        What has changed is found by comparing. ``also`` names what must be shown again although it
        has not, as when a field holds a number that was refused.
        """
        if self._closed:  # A closing window still hears the pointer leave, and must start no work.
            return
        if self._shapes_changed():
            also = (*also, Topic.CELL)
        for feature in self.catalogue.features:
            if feature.jobs:
                feature.jobs(self)
        if news := self.jobs.take_news():
            self._staged = None  # It may depend on a job's result.
        self._drop_stale_notice()
        before, self._published = self._published, Snapshot.of(self)
        change = frozenset((*self._published.since(before), *news, *also))
        for interest, listener in self._listeners:
            if interest.touched_by(change):
                listener()

    def _shapes_changed(self) -> bool:
        """Keeps the links' collision shapes coming, and forgets what was found without them."""
        before, solids = self._checked, keep_solids_read(self.jobs, self.scene)
        self._checked = self.scene, solids
        changed = solids is not (before[1] if before else None)
        if changed or (solids and before and before[0] is not self.scene):  # As after an undo.
            self.scene.forget_contacts()
        if changed and self._branches:
            self._branches = branches_of(self.scene, self._branches)
        return changed

    def _drop_stale_notice(self) -> None:
        """One is about what was in view when it was given; but the robot's notes are about the robot."""
        page = self.mode.page(self) if self.mode.page else None
        place = self.options.mode, page, self.presenting
        notice, given_at = self._noticed or (None, None)
        notes = any(note in self.notice.text for note in self.scene.robot.notes)
        if notice is self.notice and given_at != place and not notes:
            self.notice = Status("")
        self._noticed = self.notice, place

    def close(self) -> None:
        self._closed = True
        self._listeners.clear()
        self.jobs.close()

    # Options

    def configure(self, **changes: Any) -> None:
        """Change options that belong to no feature."""
        self.options = replace(self.options, **changes)
        self.publish()

    def set(self, group: type[OptionGroup], **changes: Any) -> None:
        """Change a feature's options."""
        self.options = self.options.with_values(group, **changes)
        self.publish(group)

    def show(self, overlay: str, shown: bool) -> None:
        others = self.options.overlays - {overlay}
        self.configure(overlays=others | {overlay} if shown else others)

    def present(self, on: bool) -> None:
        self.presenting = on
        self.publish()

    def tell(self, notice: str) -> None:
        self.notice = Status(notice)
        self.publish()

    # The scene and its history

    def edit(
        self,
        scene: Scene,
        notice: str | None = None,
        *,
        warning: bool = False,
        options: Options | None = None,
        links: tuple[int, ...] = (),
    ) -> None:
        """One undo step, or part of one between ``begin_drag`` and ``end_drag``.

        With the present scene, it is an edit that was refused: the views show the scene again.
        """
        refused = scene is self.scene
        if scene.opened is not self.scene.opened:
            self.end_drag()
        if self._before_drag is None and not refused:
            self._history.remember(self.scene)
        self._take(scene, Status(notice or "", warning, links), options)
        self.publish(*(SCENE if refused else ()))

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    def begin_drag(self, token: object = None) -> object:
        """Returns what ``drag`` will be for as long as this drag lasts."""
        self.end_drag()
        self._before_drag, self.drag = self.scene, token or object()
        self.publish()
        return self.drag

    def end_drag(self) -> None:
        before, self._before_drag, self.drag = self._before_drag, None, None
        if before is not None:
            if before is not self.scene:
                self._history.remember(before)
            self.publish()

    def cancel_drag(self, options: Options | None = None) -> None:
        """Back to the scene as the drag found it, and to those ``options``."""
        before, self._before_drag, self.drag = self._before_drag, None, None
        if before is not None:
            self._take(before, options=options)
            self.publish()

    @property
    def can_undo(self) -> bool:
        return bool(self._history.past)

    @property
    def can_redo(self) -> bool:
        return bool(self._history.future)

    def undo(self) -> None:
        self._travel(back=True)

    def redo(self) -> None:
        self._travel(back=False)

    def _travel(self, back: bool) -> None:
        self.end_drag()
        if scene := self._history.travel(self.scene, back):
            self._take(scene)
            self.publish()

    def _take(
        self, scene: Scene, notice: Status | None = None, options: Options | None = None
    ) -> None:
        if scene.opened is not self.scene.opened:
            self.scene.opened.options = self.options.of_robot  # For when undo brings it back.
            self.options = self.options.for_robot(scene.opened.options)
        if scene.robot is not self.scene.robot:
            self.options = self.options.without_marks()
        self.scene, self.notice = scene, notice or Status("")
        self.options = options or self.options

    # Visits

    @property
    def own_scene(self) -> Scene:
        """The user's work, also during a visit."""
        return self._aside.scene if self._aside else self.scene

    @property
    def own_options(self) -> Options:
        return self._aside.options if self._aside else self.options

    @property
    def first_scene(self) -> Scene:
        """As the visit, or else the history, began."""
        return self.visit.scene if self.visit else (self._history.past or [self.scene])[0]

    def begin_visit(self, visit: Visit, options: Options) -> None:
        """The user's work and its history wait for ``end_visit``."""
        self.end_drag()
        self._aside = self._aside or _Work(self.scene, self.with_view(), self._history)
        for mode in self.catalogue.modes.values():
            options = mode.marks(visit, options) if mode.marks else options
        scene = replace(visit.scene, opened=Document()).marked_saved()
        self._take_up(_Work(scene, options, History()), visit)

    def end_visit(self) -> None:
        self.end_drag()
        if work := self._aside:
            self._aside = None
            self._take_up(work, None)

    def _take_up(self, work: _Work, visit: Visit | None) -> None:
        """The theme stays the user's."""
        self.scene, self.options = work.scene, replace(work.options, theme=self.options.theme)
        self._history, self._branches = work.history, None
        self.visit, self.notice = visit, Status("")
        self.publish()
