"""Solve mode: every solution, and the other ways to find one."""

from app.panels.base import Panel, label
from app.panels.exact import ExactPanel
from app.panels.lookup import LookupPanel
from app.panels.newton import NewtonPanel
from app.panels.solutions import SolutionTable
from app.panels.tabs import Page, Tabs
from app.panels.velocity import VelocityPanel
from app.state.store import Store

_PAGES = {
    "exact": Page("All branches", "How every solution is found", ExactPanel),
    "newton": Page("Newton", "Step through Newton-Raphson", NewtonPanel),
    "table": Page("Table", "A precomputed table beside the other methods", LookupPanel),
    "velocity": Page(
        "Velocity", "Joint rates for a tool velocity, and the ellipsoids", VelocityPanel
    ),
}


class SolvePanel(Panel):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.add_row(label("Solutions", "heading"), label("distance, error", "faint"), stretch=0)
        self._table = self.add(SolutionTable(store), 100)  # First, until all its rows show.
        self._tabs = self.add(
            Tabs(store, "solve-tabs", _PAGES, lambda key: store.configure_solve(tab=key)), 1
        )

    def refresh(self) -> None:
        self._table.refresh()
        self._tabs.show_tab(self.store.options.solve.tab)
