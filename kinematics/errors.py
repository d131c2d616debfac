"""Errors about the user's input."""

from collections.abc import Iterable
from difflib import get_close_matches


class KinematicsError(Exception):
    """The root of every error about the user's input."""


class RobotFileError(KinematicsError):
    """A robot file cannot be used. Carries the file, the place in it and the cause."""

    def __init__(self, file: str, place: str, cause: str) -> None:
        super().__init__(file, place, cause)
        self.file = file
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.file}{', ' if self.place else ''}{self.place}: {self.cause}"


_MOST_CHOICES_LISTED = 30


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the known word nearest to ``word``, or else lists the choices."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1)
    if close:
        return f"Did you mean {by_lower[close[0]]!r}?"
    names = list(by_lower.values())
    more = ", ..." if len(names) > _MOST_CHOICES_LISTED else "."
    return f"Choose from: {', '.join(names[:_MOST_CHOICES_LISTED])}{more}"
