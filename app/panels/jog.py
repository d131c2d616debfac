"""Jog mode: the pendant, the program, the obstacles, and the tool and base frames."""

from app.panels.base import Panel
from app.panels.frames import FramesPanel
from app.panels.obstacles import ObstaclesPanel
from app.panels.pendant import PendantPanel
from app.panels.program import ProgramPanel
from app.panels.tabs import Page, Tabs
from app.state.store import Store

_PAGES = {
    "pendant": Page("Pendant", "Jog the arm", PendantPanel),
    "program": Page("Program", "Waypoints, and the motion through them", ProgramPanel),
    "obstacles": Page("Obstacles", "Things to keep clear of", ObstaclesPanel),
    "frames": Page("Tool, base", "Edit the tool and the base frame", FramesPanel),
}


class JogPanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._tabs = self.add(
            Tabs(store, "jog-tabs", _PAGES, lambda key: store.configure_jog(tab=key)), 1
        )

    def refresh(self) -> None:
        self._tabs.show_tab(self.store.options.jog.tab)
