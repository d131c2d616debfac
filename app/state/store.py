"""The one state that every view draws, with its history."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from app.state.branches import Branches, branches_of
from app.state.history import History
from app.state.jobs import Jobs
from app.state.lesson import Place
from app.state.maps import keep_maps
from app.state.methods import keep_comparison
from app.state.options import Options
from app.state.pointer import Pointer
from app.state.programs import keep_plan
from app.state.scene import Scene
from app.state.status import Status
from app.state.studies import keep_basins
from app.state.visuals import keep_visuals


@dataclass(frozen=True, eq=False)
class _Work:
    scene: Scene
    options: Options
    pointer: Pointer
    history: History


class Store:
    def __init__(self, scene: Scene, options: Options | None = None) -> None:
        self.scene = scene
        self.options = options or Options()
        self.notice = Status(" ".join(scene.robot.notes))  # Until the scene next changes.
        self.pointer = Pointer()
        self.jobs = Jobs()
        self.lesson: Place | None = None
        self.presenting = False
        self.with_view: Callable[[], Options] = lambda: self.options  # The window adds its camera.
        self._aside: _Work | None = None
        self._history = History()
        self._before_drag: Scene | None = None
        self.drag: object = None
        self._listeners: list[Callable[[], None]] = []
        self._branches: Branches | None = None

    @property
    def own_scene(self) -> Scene:
        """The user's work, also while a lesson is open."""
        return self._aside.scene if self._aside else self.scene

    @property
    def own_options(self) -> Options:
        return self._aside.options if self._aside else self.options

    @property
    def first_scene(self) -> Scene:
        """As the lesson's step, or else the history, began."""
        return self.lesson.step.scene if self.lesson else (self._history.past or [self.scene])[0]

    def visit(self, place: Place, scene: Scene, options: Options, pointer: Pointer) -> None:
        """Show a lesson's step. The user's work and its history wait for ``leave_lesson``."""
        self.end_drag()
        self._aside = self._aside or _Work(
            self.scene, self.with_view(), self.pointer, self._history
        )
        self._take_up(_Work(scene, options, pointer, History()), place)

    def leave_lesson(self) -> None:
        self.end_drag()
        if work := self._aside:
            self._aside = None
            self._take_up(
                replace(work, options=replace(work.options, theme=self.options.theme)), None
            )

    def _take_up(self, work: _Work, place: Place | None) -> None:
        self.scene, self.options, self.pointer = work.scene, work.options, work.pointer
        self._history, self._branches = work.history, None
        self.lesson, self.notice = place, Status("")
        self.changed()

    def present(self, on: bool) -> None:
        self.presenting = on
        self.changed()

    def subscribe(self, listener: Callable[[], None]) -> None:
        self._listeners.append(listener)

    def changed(self) -> None:
        keep_maps(self.scene, self.options, self.jobs, self.dragging)
        keep_visuals(self.scene, self.options, self.jobs)
        keep_plan(self.scene, self.options, self.jobs)
        keep_comparison(self.scene, self.options, self.jobs)
        keep_basins(self.scene, self.options, self.jobs)
        for listener in self._listeners:
            listener()

    def close(self) -> None:
        self._listeners.clear()
        self.jobs.close()

    @property
    def branches(self) -> Branches:
        """The solutions at the present goal, numbered to follow on from the last ones."""
        if self._branches is None or self._branches.scene is not self.scene:
            self._branches = branches_of(self.scene, self._branches)
        return self._branches

    def configure(self, **changes: Any) -> None:
        options = replace(self.options, **changes)
        if options != self.options:
            self.options = options
            self.changed()

    def configure_map(self, **changes: Any) -> None:
        self.configure(map=replace(self.options.map, **changes))

    def configure_jog(self, **changes: Any) -> None:
        self.configure(jog=replace(self.options.jog, **changes))

    def configure_build(self, **changes: Any) -> None:
        self.configure(build=replace(self.options.build, **changes))

    def configure_solve(self, **changes: Any) -> None:
        self.configure(solve=replace(self.options.solve, **changes))

    def configure_study(self, **changes: Any) -> None:
        self.configure(study=replace(self.options.study, **changes))

    def point(self, pointer: Pointer) -> None:
        self.pointer = pointer
        self.changed()

    def show(self, overlay: str, shown: bool) -> None:
        others = self.options.overlays - {overlay}
        self.configure(overlays=others | {overlay} if shown else others)

    def tell(self, notice: str) -> None:
        self.notice = Status(notice)
        self.changed()

    def edit(
        self,
        scene: Scene,
        notice: str | None = None,
        *,
        warning: bool = False,
        options: Options | None = None,
    ) -> None:
        """One undo step, or part of one between ``begin_drag`` and ``end_drag``."""
        if scene.opened is not self.scene.opened:
            self.end_drag()
        if self._before_drag is None and scene is not self.scene:
            self._history.remember(self.scene)
        self._show(scene, Status(notice or "", warning), options)

    @property
    def dragging(self) -> bool:
        return self._before_drag is not None

    def begin_drag(self, token: object = None) -> object:
        """Returns what ``drag`` will be for as long as this drag lasts."""
        self.end_drag()
        self._before_drag, self.drag = self.scene, token or object()
        return self.drag

    def end_drag(self) -> None:
        before, self._before_drag, self.drag = self._before_drag, None, None
        if before is not None and before is not self.scene:
            self._history.remember(before)
            self.changed()

    def cancel_drag(self, options: Options | None = None) -> None:
        """Back to the scene as the drag found it, and to those ``options``."""
        before, self._before_drag, self.drag = self._before_drag, None, None
        if before is not None:
            self._show(before, options=options)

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
            self._show(scene)

    def _show(
        self, scene: Scene, notice: Status | None = None, options: Options | None = None
    ) -> None:
        if scene.opened is not self.scene.opened:
            # What was set up for one robot does not fit another.
            self.options = replace(
                self.options,
                camera=None,
                study=replace(self.options.study, touched=None),
                build=replace(self.options.build, convention="", row=0, column=-1),
                jog=replace(self.options.jog, time=0.0, obstacle=-1),
                solve=replace(self.options.solve, start=None, step=None, cells=None),
                map=replace(self.options.map, plane="", position=None, joints=None, error=None),
            )
        if scene.robot is not self.scene.robot:
            self.pointer = Pointer()
        self.scene, self.notice = scene, notice or Status("")
        self.options = options or self.options
        self.changed()
