"""Formulas mode: the arm's algebra, typeset beside it. Start-up imports only its options."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from app.modes.formulas.state.options import FORMULAS, SAVING, SHEET, FormulaOptions, Pointed
from app.state.camera import Camera
from app.state.command import Command, Host
from app.state.records import Mode, Staging
from app.state.store import Store
from app.viewport.drawing import Drawing
from kinematics.geometry import Array

if TYPE_CHECKING:
    from PySide6.QtWidgets import QWidget


def _panel(store: Store) -> "QWidget":
    from app.modes.formulas.panels.main import FormulasPanel

    return FormulasPanel(store)


def _jobs(store: Store) -> None:
    """A finished sheet waits for its mode to be chosen again, unless the robot changes."""
    job = store.jobs.get(SHEET)
    if store.options.mode == FORMULAS:
        from app.modes.formulas.state.sheets import want_sheet

        want_sheet(store)
    elif job and (job.running or job.robot is not store.scene.robot):
        store.jobs.drop(SHEET)


def _notice(store: Store) -> str:
    job = store.jobs.get(SAVING)
    return "Saving…" if job and job.running else ""


def _page(store: Store) -> object:
    options = store.options[FormulaOptions]
    return options.part, options.step


def _draw(drawing: Drawing, store: Store) -> None:
    from app.modes.formulas.layers.main import draw_part

    draw_part(drawing, store)


def _staging(store: Store) -> Staging:
    from app.modes.formulas.layers.main import staging_of

    return staging_of(store)


def _in_view(store: Store) -> Iterable[Array]:
    from app.modes.formulas.layers.main import points_in_view

    return points_in_view(store)


def _opening_view(store: Store) -> Camera | None:
    from app.modes.formulas.layers.figure import view_of_figure

    return view_of_figure(store)


def _commands(host: Host) -> Iterator[Command]:
    store = host.store

    def shown() -> bool:
        return store.options[FormulaOptions].numbers

    yield Command(
        "formula-numbers",
        "&View:formulas",
        "Formulas in &numbers",
        "Switch the formulas between symbols and the present numbers",
        lambda: store.set(FormulaOptions, numbers=not shown()),
        "N",
        shown,
        lambda: store.options.mode == FORMULAS,
    )


RECORD = Mode(
    name=FORMULAS,
    title="Formulas",
    tip="This arm's algebra, worked out",
    order=95,  # Last, so that the other modes keep their keys.
    panel=_panel,
    wide=True,
    preload=(
        "kinematics.symbolic",
        f"{__name__}.layers.main",
        "app.widgets.sheet_view",
        f"{__name__}.panels.main",
    ),
    options=(FormulaOptions, Pointed),
    jobs=_jobs,
    layers=(_draw,),
    staging=_staging,
    in_view=_in_view,
    opening_view=_opening_view,
    commands=_commands,
    notice=_notice,
    page=_page,
)
