"""Makers' models, with their meshes, read in place from the package rtb-data."""

import tomllib
from dataclasses import dataclass, replace
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from kinematics.errors import KinematicsError
from kinematics.formats.bundled import BUNDLED
from kinematics.formats.text import TextFile
from kinematics.model.descriptions import UrdfChain
from kinematics.model.robot import Robot

MODELS_CREDIT = "Model and meshes from rtb-data, part of Peter Corke's Robotics Toolbox for Python."
MODELS_ADVICE = "They come with the models extra: pip install rtb-data"


@dataclass(frozen=True)
class MakerModel:
    """An entry of ``robots/index/makers.toml``."""

    name: str
    title: str
    file: str  # Under ``models_folder()``.
    home_deg: tuple[float, ...]
    note: str = ""
    corrections: tuple[tuple[str, str], ...] = ()  # Text that is wrong in the file, and the right.

    @property
    def sources(self) -> tuple[str, ...]:
        return (
            f"https://github.com/petercorke/robotics-toolbox-python rtb-data: xacro/{self.file}",
        )

    @property
    def path(self) -> Path | None:
        """None if it is not installed."""
        folder = models_folder()
        return folder / self.file if folder and (folder / self.file).is_file() else None

    def installed_path(self) -> Path:
        if path := self.path:
            return path
        if models_folder():
            raise KinematicsError(
                f"This version of rtb-data has no xacro/{self.file}, which {self.name!r} needs: "
                "pip install rtb-data==2.0.0"
            )
        raise KinematicsError(
            f"{self.name!r} is one of the makers' models, which are not installed. {MODELS_ADVICE}"
        )

    def corrected(self, file: TextFile) -> TextFile:
        """A file that lacks any of the faults is not the one that was corrected, and is left alone."""
        text = file.text
        if not all(wrong in text for wrong, _ in self.corrections):
            return file
        for wrong, right in self.corrections:
            text = text.replace(wrong, right)
        return replace(file, text=text)

    def credited(self, robot: Robot) -> Robot:
        return replace(robot, name=self.title, sources=self.sources)

    def presented(self, robot: Robot, whole: bool) -> Robot:
        """With its title and credit. The ``whole`` arm also gets its home, and no reader's notes."""
        notes = (MODELS_CREDIT, *filter(None, [self.note]))
        if whole and robot.dof == len(self.home_deg):
            return replace(self.credited(robot), notes=notes, given_home=np.radians(self.home_deg))
        return replace(self.credited(robot), notes=(*notes, *robot.notes))


def models_folder() -> Path | None:
    """Where the descriptions are; None without the ``models`` extra."""
    spec = find_spec("rtbdata")
    places = spec.submodule_search_locations if spec else None
    return Path(places[0]).resolve() / "xacro" if places else None


@cache
def maker_entries() -> dict[str, MakerModel]:
    """By name, whether they are installed or not."""
    entries = tomllib.loads((BUNDLED / "index" / "makers.toml").read_text("utf-8"))
    return {
        name: MakerModel(
            name,
            entry["title"],
            entry["file"],
            tuple(entry["home"]),
            entry.get("note", ""),
            tuple(map(tuple, entry.get("corrections", ()))),
        )
        for name, entry in entries.items()
    }


def maker_entry_of(robot: Robot) -> MakerModel | None:
    """The model that this robot was opened as, if any."""
    if not (robot.sources and isinstance(robot.description, UrdfChain)):
        return None
    return next((m for m in maker_entries().values() if m.sources == robot.sources), None)


def maker_models() -> tuple[str, ...]:
    """The makers' models, which have meshes and the makers' own joint zeros and senses.

    Returns:
        Their names, which ``load_robot`` opens if the ``models`` extra is installed.

    Example:
        >>> "kuka-kr6" in kin.maker_models()
        True
    """
    return tuple(maker_entries())
