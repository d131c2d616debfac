"""The controls of whichever teaching overlays are on."""

from app.panels.base import Panel, button, check_box, label
from app.panels.knob_list import KnobList
from app.state.knobs import Knob, knob_of
from app.state.store import Store
from app.state.studies import stages, unsuitable


class StudyPanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._why = self.add(label(wrap=True, name="study-refusal"))
        self._sliders = self.add(KnobList(store, "study", self._knobs, "The overlay's"))
        self._body = self.add(
            check_box(
                "Body form",
                "body-form",
                "Apply the exponentials after M",
                lambda on: store.configure_study(body=on),
            )
        )
        self._touch = self.add(
            button(
                "Touch this point",
                "probe-touch",
                "Measure from where the tool is now",
                self._touched,
            )
        )
        self.column.addStretch()

    def _touched(self) -> None:
        self.store.configure_study(touched=tuple(self.store.scene.tool[:3, 3].tolist()))

    def _knobs(self) -> list[Knob]:
        store, on = self.store, self.store.options.overlays
        wanted = {
            "stage": stages(store.scene, store.options),
            "joint": on & {"construction", "lines"},
        }
        elsewhere = store.lesson.step.sliders if store.lesson else ()
        return [
            knob
            for name, used in wanted.items()
            if used and name not in elsewhere and (knob := knob_of(store, name))
        ]

    def refresh(self) -> None:
        options = self.store.options
        self._why.setText(unsuitable(self.store.scene, options))
        self._why.setVisible(bool(self._why.text()))
        self._body.setVisible("exponentials" in options.overlays)
        self._body.setChecked(options.study.body)
        self._touch.setVisible("probe" in options.overlays)
        self._sliders.refresh()
