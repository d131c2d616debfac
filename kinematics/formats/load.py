"""Finding a robot by name or path."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from kinematics.errors import KinematicsError, RobotFileError, suggestion
from kinematics.formats.bundled import BUNDLED
from kinematics.formats.makers import maker_entries, maker_models
from kinematics.formats.mjcf import is_mjcf
from kinematics.formats.ros.opening import checked_inputs, open_urdf, open_xacro
from kinematics.formats.tables.toml_robot import read_toml
from kinematics.formats.text import TextFile, read_text
from kinematics.model.descriptions import RosInputs
from kinematics.model.robot import Robot

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".md", ".tex", ".m", ".py", ".dat")
ROBOT_SUFFIXES = (".toml", ".urdf", ".xml", ".mjcf", ".xacro", *TABLE_SUFFIXES)


def bundled_robots() -> tuple[str, ...]:
    """The robots that come with the package.

    Returns:
        The names that ``load_robot`` knows, in alphabetical order.

    Example:
        >>> "ur5e" in kin.bundled_robots()
        True
    """
    return tuple(sorted(path.stem for path in BUNDLED.glob("*.toml")))


@cache
def bundled_titles() -> dict[str, str]:
    """The full name of each, those with the fewest joints first."""
    files = {
        name: tomllib.loads((BUNDLED / f"{name}.toml").read_text("utf-8"))
        for name in bundled_robots()
    }
    order = sorted(files, key=lambda name: (len(files[name]["joint"]), files[name]["name"]))
    return {name: files[name]["name"] for name in order}


def load_robot(
    source: str | os.PathLike[str],
    *,
    base: str | None = None,
    tip: str | None = None,
    arguments: Mapping[str, object] | None = None,
    packages: Mapping[str, str | os.PathLike[str]] | None = None,
) -> Robot:
    """A bundled robot, a maker's model, or the robot in a file; see docs/robot-files.md.

    Whatever the file's units, the robot's are metres and radians. What had to be assumed is in its
    ``notes``. No file is run as code.

    Args:
        source: One of ``bundled_robots()`` or ``maker_models()``, or the path of a TOML, URDF,
            xacro, MJCF, CSV or TSV file. Makers' models need the ``models`` extra, and MJCF the
            ``mjcf`` extra.
        base: For URDF and xacro, the link where the chain starts; for MJCF, the body or site. The
            default is the root.
        tip: Likewise, the link where it ends. The default is the tool of the longest arm.
        arguments: For xacro, a value for each name, as in ``{"ur_type": "ur5e"}``.
        packages: For URDF and xacro, the folder of each ROS package that is not near the file.

    Returns:
        The robot.

    Raises:
        RobotFileError: The file is missing or cannot be used; it gives the place and the cause.
        KinematicsError: ``source`` is neither a known name nor a path, or its extra is missing.

    Example:
        >>> robot = kin.load_robot("stanford")
        >>> robot.dof, robot.joint_letters
        (6, 'RRPRRR')
    """
    if not isinstance(source, str | os.PathLike):
        given = "a Robot" if isinstance(source, Robot) else repr(source)
        raise KinematicsError(f"A robot is given by a name or a path, not by {given}.")
    path = Path(source)
    if isinstance(source, str) and source in bundled_robots():
        path = BUNDLED / f"{source}.toml"
    elif isinstance(source, str) and (model := maker_entries().get(source)):
        path = model.installed_path()
        inputs = checked_inputs(source, arguments, packages)
        robot = _read(path, model.corrected(read_text(path)), base, tip, inputs)
        return model.presented(
            robot, base is None and tip is None and not packages and not arguments
        )
    elif not os.path.lexists(path):
        if path.suffix or path.name != str(source):
            raise RobotFileError(str(source), "", "There is no such file.")
        hint = suggestion(path.name, (*bundled_robots(), *maker_models()))
        raise KinematicsError(f"No bundled robot or file is called {path.name!r}. {hint}")
    file = read_text(path)
    return _read(path, file, base, tip, checked_inputs(file.name, arguments, packages))


def _read(
    path: Path, file: TextFile, base: str | None, tip: str | None, inputs: RosInputs
) -> Robot:
    suffix = path.suffix.lower()
    if suffix == ".xacro":
        return open_xacro(path, base, tip, inputs).robot()
    if inputs.arguments:
        given = inputs.arguments[0][0]
        raise file.error("", f"Only a .xacro file takes arguments, such as {given!r}.")
    if suffix in (".urdf", ".xml", ".mjcf") or (
        suffix not in ROBOT_SUFFIXES and file.text.lstrip().startswith("<")
    ):
        if not is_mjcf(file.text):
            return open_urdf(file, base, tip, str(path.absolute().parent), inputs)
        if inputs.packages:
            raise file.error("", "Only a URDF or xacro file takes package folders.")
        from kinematics.formats.mjcf.read import read_mjcf

        return read_mjcf(file, base, tip)
    if suffix not in ROBOT_SUFFIXES:
        raise file.error(
            "",
            f"This is not a robot file. Its name must end in one of: {', '.join(ROBOT_SUFFIXES)}.",
        )
    if base is not None or tip is not None:
        raise file.error("", "A base or tip link can be chosen only in a URDF or MJCF file.")
    if inputs.packages:
        raise file.error("", "Only a URDF or xacro file takes package folders.")
    if suffix == ".toml":
        return read_toml(file)
    from kinematics.formats.tables.reader import read_table_file

    return read_table_file(file)
