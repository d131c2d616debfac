"""The solutions, as a table or as pictures, above a tab for each method."""

from PySide6.QtCore import Qt

from app.modes.solve.panels.exact import ExactPanel
from app.modes.solve.panels.grid import SolutionGrid
from app.modes.solve.panels.lookup import LookupPanel
from app.modes.solve.panels.newton import NewtonPanel
from app.modes.solve.panels.solutions import SolutionTable
from app.modes.solve.panels.velocity import VelocityPanel
from app.modes.solve.state.options import SolveOptions, SolveTab
from app.state.changes import SCENE, Topic, only
from app.state.store import Store
from app.widgets.controls import check_box, label
from app.widgets.panel import Panel
from app.widgets.tabs import Page, Tabs

_PAGES = {
    SolveTab.EXACT: Page("All branches", "How every solution is found", ExactPanel),
    SolveTab.NEWTON: Page("Newton", "Step through Newton-Raphson", NewtonPanel),
    SolveTab.TABLE: Page("Table", "A precomputed table beside the other methods", LookupPanel),
    SolveTab.VELOCITY: Page(
        "Velocity", "Joint rates for a tool velocity, and the ellipsoids", VelocityPanel
    ),
}


class SolvePanel(Panel):
    shows = only(*SCENE, Topic.LOOK, SolveOptions)

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._pictures = check_box(
            "Pictures",
            "solution-pictures",
            "Show each solution as a small picture",
            lambda on: store.set(SolveOptions, pictures=on),
        )
        self._columns = label("distance, error", "faint")
        self._columns.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.add_row(label("Solutions", "heading"), self._pictures, self._columns).setSpacing(14)
        self._grid = self.add(SolutionGrid(store), 100)
        self._table = self.add(SolutionTable(store), 100)  # First, until all its rows show.
        self._tabs = self.add(
            Tabs(store, "solve-tabs", _PAGES, lambda key: store.set(SolveOptions, tab=key)), 1
        )

    def refresh(self) -> None:
        pictures = self.store.options[SolveOptions].pictures
        self._pictures.setChecked(pictures)
        self._columns.setText("" if pictures else "distance, error")
        shown, hidden = (self._grid, self._table) if pictures else (self._table, self._grid)
        hidden.hide()
        shown.refresh()
        shown.show()
        self._tabs.show_tab(self.store.options[SolveOptions].tab)
