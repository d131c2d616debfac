"""One meaning for each colour, in a light and a dark theme."""

from dataclasses import dataclass, replace
from functools import cache

from kinematics import Posture

ELBOW_UP = "#009E73"
ELBOW_DOWN = "#D55E00"

FIRST, SECOND = "#2F7FD1", "#C99700"  # For any two things that have no colour of their own.
# For solutions with no elbow to name. None is near the two above, or the singular colour.
NUMBERED = (
    *(FIRST, SECOND, "#8A63D2", "#2AA5C7", "#8C6D46", "#7C9A1E", "#5C6BC0", "#C4798F"),
    *("#4F7C8A", "#A88BDB", "#B08B5B", "#6C8EAD", "#9A9A3A", "#7A5C9E", "#5AA0E0", "#8D8D8D"),
)


@dataclass(frozen=True)
class Theme:
    dark: bool
    window: str
    field: str
    border: str
    text: str
    faint: str
    accent: str
    warning: str
    warning_ground: str
    sky: str
    grid: str
    singular: str
    axes: tuple[str, str, str]
    body: str
    housing: str
    steel: str
    highlight: str
    collision: str


THEMES = {
    "light": Theme(
        dark=False,
        window="#EEF1F5",
        field="#FFFFFF",
        border="#C5CCD6",
        text="#1B2430",
        faint="#566273",
        accent="#1F66C1",
        warning="#8A3B00",
        warning_ground="#FFE9C7",
        sky="#FBFCFE",
        grid="#8794A6",
        singular="#C400A8",
        axes=("#DC2638", "#4C9A00", "#1E66F0"),
        body="#D5DBE4",
        housing="#46536A",
        steel="#97A3B4",
        highlight="#F5B400",
        collision="#E8112D",
    ),
    "dark": Theme(
        dark=True,
        window="#222831",
        field="#171C23",
        border="#414B59",
        text="#EBEFF5",
        faint="#A5B0C0",
        accent="#5AA4FF",
        warning="#FFD08A",
        warning_ground="#4A3410",
        sky="#14181F",
        grid="#66738A",
        singular="#FF5CE1",
        axes=("#FF5A68", "#86D934", "#5C9BFF"),
        body="#DCE1E9",
        housing="#5E6D88",
        steel="#9CA8BA",
        highlight="#FFD23F",
        collision="#FF3B4E",
    ),
}


_JOINTS_ON_LIGHT = (
    "#1F5FD0",
    "#A87400",
    "#1B2430",
    "#0E8FA3",
    "#B3202C",
    "#7B45C9",
    "#5F8A00",
    "#7A5230",
    "#707C8C",
)
_JOINTS_ON_DARK = (
    "#5C9BFF",
    "#F2C230",
    "#EBEFF5",
    "#35D0DC",
    "#FF6B6B",
    "#B892FF",
    "#9BD646",
    "#C79A70",
    "#8794A6",
)


def joint_colours(theme: Theme, count: int) -> list[str]:
    """For plots. After nine they come round again, and only the dashes differ."""
    colours = _JOINTS_ON_DARK if theme.dark else _JOINTS_ON_LIGHT
    return [colours[index % len(colours)] for index in range(count)]


def branch_colour(posture: Posture, number: int) -> str:
    if posture.elbow:
        return ELBOW_UP if posture.elbow > 0 else ELBOW_DOWN
    return NUMBERED[(number - 1) % len(NUMBERED)]


@cache
def theme_of(name: str, contrast: bool = False) -> Theme:
    """With ``contrast``, for a projector."""
    theme = THEMES[name]
    ink, ground = ("#FFFFFF", "#000000") if theme.dark else ("#000000", "#FFFFFF")
    faint = "#D5DCE6" if theme.dark else "#2B3442"
    return replace(theme, text=ink, faint=faint, sky=ground, window=ground) if contrast else theme


def blend(colour: str, other: str, share: float) -> str:
    """``share`` of the way from one colour to the other."""
    ends = [(int(colour[i : i + 2], 16), int(other[i : i + 2], 16)) for i in (1, 3, 5)]
    return "#" + "".join(f"{round(a + (b - a) * share):02X}" for a, b in ends)
