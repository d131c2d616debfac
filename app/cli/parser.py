"""The command line's grammar."""

import argparse
import math
import re
from collections.abc import Callable
from typing import Any, NoReturn

from app.cli import algebra, goal, maps, pictures, reports
from app.features import catalogue
from app.look.ground import Ground
from app.version import release
from kinematics import Convention, KinematicsError
from kinematics.workspace import TITLES, ColourBy, PlaneKind

_NUMBER_LISTS = ("--q", "--near", "--at", *goal.LISTS)
_ARGUMENT = re.compile(r"([\w.-]+):=(.*)", re.DOTALL)
_Run = Callable[[argparse.Namespace], int | None]

_MAIN_AREA = (
    ("--flat", "flat", True, "draw the map flat"),
    ("--3d", "flat", False, "draw the map in the 3D view"),
)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise KinematicsError(f"{message[0].upper()}{message[1:]}. See: {self.prog} --help")


class _Version(argparse.Action):
    """Looks the version up only when it is asked for."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(f"elbowroom {release()}")
        parser.exit()


def numbers(text: str) -> list[float]:
    try:
        values = [float(word) for word in text.replace("−", "-").split(",")]
    except ValueError:
        values = [math.nan]
    if not all(map(math.isfinite, values)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers like 30,-45.5")
    return values


def one_number(text: str) -> float:
    if len(values := numbers(text)) != 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not one number; write decimals with a point")
    return values[0]


def package_folder(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"([^=:]+):?=(.+)", text)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not like ur_description=FOLDER")
    return found[1], found[2]


def picture_size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d+)x(\d+)", text)
    if not found or not all(64 <= int(side) <= 8192 for side in found.groups()):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a size like 1600x900, from 64 to 8192 a side"
        )
    return int(found[1]), int(found[2])


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="elbowroom",
        description="The kinematics of serial robot arms. With a robot and no command, opens the "
        "window. Typed angles are degrees and typed lengths metres; JSON is in radians and metres.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version, and exit")
    commands = parser.add_subparsers(metavar="COMMAND")

    def command(
        name: str, run: _Run, summary: str, robot: str | None = "required", json: bool = False
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary)
        sub.set_defaults(run=run)
        if robot:
            count = "?" if robot == "optional" else None
            sub.add_argument(
                "robot",
                nargs=count,
                help="a name from the list or a file" + " or a scene" * bool(count),
            )
            sub.add_argument("--base", metavar="LINK", help="where a URDF or MJCF chain starts")
            sub.add_argument("--tip", metavar="LINK", help="where a URDF or MJCF chain ends")
            sub.add_argument(
                "--package",
                type=package_folder,
                action="append",
                default=[],
                metavar="NAME=FOLDER",
                help="where a ROS package is, if not near the file; can be repeated",
            )
            sub.epilog = "A xacro file takes its arguments as name:=value, such as ur_type:=ur5e."
        if json:
            sub.add_argument("--json", action="store_true", help="print JSON")
        return sub

    window = command("open", pictures.open_window, "open the window (the default)", "optional")
    listing = command("list", reports.list_robots, "list the bundled robots", None, json=True)
    listing.add_argument("--models", action="store_true", help="list the makers' models instead")
    command("lessons", reports.list_lessons, "list the lessons", None, json=True)
    command("info", reports.info, "show a robot's structure, table and screws", json=True)
    fk = command("fk", reports.fk, "print the tool's pose", json=True)
    ik = command("ik", reports.ik, "print every inverse solution", json=True)
    goal.add_goal_flags(ik)
    ik.add_argument(
        "--near", type=numbers, metavar="Q", help="order by distance from here (default: home)"
    )
    convert = command("convert", reports.convert, "write another description of the same arm")
    convert.add_argument(
        "-o", "--output", required=True, metavar="FILE", help=".toml, .urdf or .csv"
    )
    convert.add_argument(
        "--to", choices=list(map(str, Convention)), help="the convention (default: its own, or dh)"
    )
    formulas = command("formulas", algebra.formulas, "show the worked formulas", json=True)
    formulas.add_argument(
        "-o", "--output", metavar="FILE", help=".pdf, .tex or .md (default: print as text)"
    )
    code = command("code", algebra.code, "write stand-alone fk, jacobian and ik")
    code.add_argument("-o", "--output", metavar="FILE", help=".py or .m (default: print Python)")
    render = command("render", pictures.render, "make a picture, for slides", "optional")
    render.add_argument("-o", "--output", required=True, metavar="FILE.png")
    render.add_argument("--view", choices=("arm", "workspace", "window"), default="arm")
    render.add_argument(
        "--size", type=picture_size, metavar="WxH", help="in pixels (default: 1600x1000)"
    )
    render.add_argument("--ground", choices=tuple(map(str, Ground)), default="theme")
    workspace = command("workspace", maps.workspace, "write a map of the workspace")
    workspace.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help=".csv, .npz or .svg for a section; .stl or .ply for the envelope",
    )
    workspace.add_argument("--cells", type=int, metavar="N", help="along the longest side")
    for sub in (workspace, render):
        sub.add_argument(
            "--colour",
            "--color",
            metavar="BY",
            help=f"one of: {', '.join(key for key in TITLES if key != ColourBy.ERROR)}",
        )
        sub.add_argument(
            "--plane",
            choices=list(map(str, PlaneKind)),
            help="the section (default: through the tool at home)",
        )
        sub.add_argument(
            "--at", type=one_number, metavar="N", help="where: degrees for axial, else metres"
        )
        sub.add_argument("--wrist", action="store_true", help="map the wrist centre")
        sub.add_argument(
            "--hold", action="store_true", help="only the orientation that --q gives the tool"
        )
        sub.add_argument("--no-limits", action="store_true", help="ignore the joint limits")
        for flag, name, value, text in (
            ("--pair", "pair", True, "draw each side, such as elbow-up, in a picture of its own"),
            ("--single", "pair", False, "draw both sides in one picture"),
            ("--interior", "interior", True, "also draw the singular curves inside a region"),
            *(_MAIN_AREA if sub is render else ()),
        ):
            sub.add_argument(flag, dest=name, action="store_const", const=value, help=text)
    for sub in (window, render):
        sub.add_argument("--lesson", metavar="ID", help="a lesson's id, number or file")
        sub.add_argument("--step", type=int, default=1, metavar="N", help="of the lesson")
        sub.add_argument("--mode", choices=tuple(catalogue().modes), help="the mode to start in")
        sub.add_argument("--theme", choices=("light", "dark"))
    for sub in (fk, render, workspace):
        sub.add_argument(
            "--q", type=numbers, metavar="Q", help="joint values, such as 30,90 (default: home)"
        )

    given = [found for found in map(_ARGUMENT.fullmatch, arguments) if found]
    arguments = [word for word in arguments if not _ARGUMENT.fullmatch(word)]
    if not arguments or arguments[0] not in (*commands.choices, "-h", "--help", "--version"):
        arguments = ["open", *arguments]
    options = parser.parse_args(_with_lists_attached(arguments))
    if given and not getattr(options, "robot", None):
        parser.error(f"the argument {given[0][0]!r} needs a xacro file")
    options.arguments = {found[1]: found[2] for found in given}
    return options


def _with_lists_attached(arguments: list[str]) -> list[str]:
    """argparse would take the list in ``--q -30,90`` for an option."""
    joined: list[str] = []
    for word in arguments:
        if joined and joined[-1] in _NUMBER_LISTS and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
