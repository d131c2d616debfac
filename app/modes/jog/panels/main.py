"""The tabs: the pendant, the program, the obstacles, and the frames."""

from app.modes.jog.panels.frames import FramesPanel
from app.modes.jog.panels.obstacles import ObstaclesPanel
from app.modes.jog.panels.pendant import PendantPanel
from app.modes.jog.panels.timeline import MotionPage
from app.modes.jog.state.options import JogOptions, JogTab
from app.state.changes import only
from app.state.store import Store
from app.widgets.panel import Panel
from app.widgets.tabs import Page, Tabs

_PAGES = {
    JogTab.PENDANT: Page("Pendant", "Jog the arm", PendantPanel),
    JogTab.PROGRAM: Page("Program", "Waypoints, and the motion through them", MotionPage),
    JogTab.OBSTACLES: Page("Obstacles", "Things to keep clear of", ObstaclesPanel),
    JogTab.FRAMES: Page("Frames", "User frames, the tool and the base", FramesPanel),
}


class JogPanel(Panel):
    shows = only(JogOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._tabs = self.add(
            Tabs(store, "jog-tabs", _PAGES, lambda key: store.set(JogOptions, tab=key)), 1
        )

    def refresh(self) -> None:
        self._tabs.show_tab(self.store.options[JogOptions].tab)
