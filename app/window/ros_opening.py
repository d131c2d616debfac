"""Opens xacro and MJCF in the background, and asks for xacro's arguments and package folders."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.state.changes import only
from app.state.jobs import Channel
from app.state.ros_inputs import try_inputs, try_reading
from app.state.store import Store
from app.window.inputs_dialog import InputsDialog
from kinematics import Robot
from kinematics.formats import Attempt
from kinematics.model import RosInputs

OPENING: Channel[Attempt] = Channel("opening")


@dataclass(frozen=True)
class Request:
    inputs: RosInputs
    then: Callable[[Robot], object]
    base: str | None = None
    tip: str | None = None
    robot: Robot | None = None  # The open one, if its inputs are to be shown and changed.


class RosOpening:
    def __init__(self, window: QWidget, store: Store, refuse: Callable[[str], object]) -> None:
        self._window, self._store, self._refuse = window, store, refuse
        self._request: Request | None = None
        self._dialog: InputsDialog | None = None
        store.subscribe(self._collect, only(OPENING))

    def start(self, request: Request) -> None:
        self._request = request
        work = request.inputs, request.base, request.tip, request.robot
        self._store.jobs.want(OPENING, object(), try_inputs, *work)
        self._store.tell(f"Opening {request.inputs.xacro}…" if request.inputs.xacro else "")

    def start_reading(self, source: str, then: Callable[[Robot], object]) -> None:
        """An MJCF file or a maker's model."""
        self._request = Request(RosInputs(), then)
        self._store.jobs.want(OPENING, object(), try_reading, source)
        self._store.tell(f"Opening {source}…")

    def cancel(self) -> None:
        """So that a slow file does not replace what was opened after it."""
        self._request = None
        self._store.jobs.drop(OPENING)

    def _collect(self) -> None:
        job, request = self._store.jobs.get(OPENING), self._request
        if not job or job.running or not request:
            return
        self._store.jobs.drop(OPENING)
        self._store.tell("")
        attempt, dialog = job.result, self._dialog
        if attempt is None:
            self._close()
            self._refuse(job.error)
        elif isinstance(attempt.outcome, Robot) and (dialog or not request.robot):
            self._close()
            request.then(attempt.outcome)
        elif dialog:
            dialog.show_attempt(attempt)
        elif attempt.open_to_input or isinstance(attempt.outcome, Robot) or _has_given(attempt):
            self._ask(request, attempt)
        else:
            self._refuse(str(attempt.outcome))

    def _ask(self, request: Request, attempt: Attempt) -> None:
        name = Path(request.inputs.xacro).name or (request.robot.name if request.robot else "")
        self._dialog = InputsDialog(
            self._window, name, attempt, lambda inputs: self.start(replace(request, inputs=inputs))
        )
        self._dialog.rejected.connect(self._cancelled)

    def _cancelled(self) -> None:
        self._dialog = None
        self.cancel()
        self._store.tell("")

    def _close(self) -> None:
        dialog, self._dialog = self._dialog, None
        if dialog:
            dialog.accept()


def _has_given(attempt: Attempt) -> bool:
    """What was given last time may be the cause, and can only be taken back in the dialog."""
    inputs = attempt.inputs
    return bool(inputs.arguments or inputs.packages) and Path(inputs.xacro).is_file()
