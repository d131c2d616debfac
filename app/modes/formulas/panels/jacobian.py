"""The choice of the Jacobian's frame, and the force at the tool."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy

from app.modes.formulas.state.jacobian import force_of
from app.modes.formulas.state.options import MOST_FORCE_N, FormulaOptions
from app.state.changes import Topic, only
from app.state.store import Store
from app.state.units import Unit
from app.widgets.controls import button, check_box
from app.widgets.fields import NumberField
from app.widgets.folding import FoldingRow
from app.widgets.panel import Panel
from kinematics import JacobianFrame

NEWTONS = Unit(1.0, " N", 1)
_FRAMES = {
    JacobianFrame.WORLD: "The angular velocity and the tool point's velocity, along the world's axes",
    JacobianFrame.SPACE: "The twist in the world's frame",
    JacobianFrame.BODY: "The twist in the tool's frame",
}


class JacobianControls(Panel):
    shows = only(Topic.ROBOT, FormulaOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._frames = {
            frame: button(
                frame.value.capitalize(), f"formula-{frame}", tip, partial(self._choose, frame)
            )
            for frame, tip in _FRAMES.items()
        }
        for made in self._frames.values():
            made.setCheckable(True)
        self._pushing = check_box(
            "Force",
            "formula-force",
            "Show a force at the tool, to drag, and the joint torques that give it",
            lambda on: store.set(FormulaOptions, pushing=on),
        )
        self._fields = [
            NumberField(
                f"formula-force-{axis}",
                f"The force along the world's {axis}",
                partial(self._type, i),
            )
            for i, axis in enumerate("xyz")
        ]
        for field in self._fields:
            field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            field.setProperty("role", "force")
        self.add(FoldingRow(list(self._frames.values()), [self._pushing, *self._fields]))

    def _choose(self, frame: JacobianFrame) -> None:
        self.store.set(FormulaOptions, frame=frame)

    def _type(self, axis: int, value: float) -> None:
        force = force_of(self.store.scene, self.store.options[FormulaOptions]).tolist()
        force[axis] = min(max(value, -MOST_FORCE_N), MOST_FORCE_N)
        self.store.set(FormulaOptions, force=tuple(force), pushing=True)

    def refresh(self) -> None:
        options = self.store.options[FormulaOptions]
        for frame, made in self._frames.items():
            made.setChecked(frame is options.frame)
        self._pushing.setChecked(options.pushing)
        for field, value in zip(
            self._fields, force_of(self.store.scene, options).tolist(), strict=True
        ):
            field.show_value(value, NEWTONS)
