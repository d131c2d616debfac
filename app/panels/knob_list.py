"""A slider for each knob that is on offer."""

from collections.abc import Callable

from app.panels.fields import SliderList
from app.state.knobs import Knob
from app.state.store import Store


class KnobList(SliderList):
    def __init__(self, store: Store, kind: str, knobs: Callable[[], list[Knob]], tip: str) -> None:
        super().__init__(store, kind, self._move)
        self._knobs, self._tip = knobs, tip

    def _move(self, index: int, value: float) -> None:
        knobs = self._knobs()
        if index < len(knobs):  # A hidden panel keeps rows whose knobs have gone.
            knobs[index].move(value)

    def refresh(self) -> None:
        knobs = self._knobs()
        for row, knob in zip(self.rows(len(knobs)), knobs, strict=True):
            row.show_range(knob.title, knob.ends, knob.unit, f"{self._tip} {knob.title}")
            row.show_value(knob.value)
