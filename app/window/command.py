"""One row of the table of commands."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Command:
    name: str
    menu: str  # With "/" before a submenu, and ":" before a group between separators.
    text: str
    tip: str
    run: Callable[[], object]
    keys: str = ""
    checked: Callable[[], bool] | None = None
    enabled: Callable[[], bool] | None = None
    button: str = ""  # Its text on the toolbar, if it is there.
