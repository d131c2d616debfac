"""Makes each robot's picture and facts in the background, and keeps them on the disk."""

import hashlib
import io
import json
from collections.abc import Generator, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import kinematics as kin
from app.features import catalogue, usual_options
from app.state.jobs import Channel
from app.state.scene_file import open_file
from app.state.visuals import Loaded, load_visuals
from app.version import release
from app.window.gallery.entries import MAKERS, RECENT, Entry
from app.window.gallery.portrait import portrait
from kinematics.formats import BUNDLED, maker_entries, write_file
from kinematics.ik import spread
from kinematics.model import UrdfChain, task_space

PICTURE_PX = (352, 232)  # Twice what is shown, for a fine screen.
GOALS_TRIED = 40  # In search of the most solutions.


@dataclass(frozen=True)
class Card:
    facts: tuple[str, ...]  # Its joints, its number of solutions and its structure; or why not.
    notes: tuple[str, ...] = ()
    png: bytes = b""


CARDS: Channel[dict[str, Card]] = Channel("gallery")


def make_cards(entries: Sequence[Entry], folder: Path) -> Iterator[dict[str, Card] | float]:
    """All the cards so far, by source: those kept in ``folder``, and then one more at a time."""
    files = {entry.source: _file_of(entry, folder) for entry in entries}
    cards = {source: card for source, file in files.items() if file and (card := _kept(file))}
    yield dict(cards)
    for entry in entries:
        if entry.source not in cards:
            cards[entry.source] = card = yield from _card(entry)
            if (file := files[entry.source]) and card.png:
                _keep(card, file)
            yield dict(cards)


def facts_of(robot: kin.Robot) -> tuple[str, str, str]:
    """Its joints, how many solutions a goal can have if limits are ignored, and its structure."""
    found = kin.structure(robot)
    if found.redundancy:
        solutions = "infinitely many solutions"
    elif not found.complete:
        solutions = "solved by iteration"
    elif (seen := _most_seen(robot, found.max_solutions)) < found.max_solutions:
        solutions = f"{_counted(seen, 'solution')} seen; at most {found.max_solutions}"
    else:
        solutions = "up to " * (seen > 1) + _counted(seen, "solution")
    return f"{_counted(robot.dof, 'joint')}, {robot.joint_letters}", solutions, found.family


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def _most_seen(robot: kin.Robot, bound: int) -> int:
    """Many arms never reach the bound of their family."""
    seen, position_only = 0, task_space(robot.chain).position_only
    for T in kin.forward(robot, spread(robot, GOALS_TRIED)):
        solutions = kin.solve_ik(robot, T[:3, 3] if position_only else T, tolerance=0).solutions
        if (seen := max(seen, len(solutions))) >= bound:
            break
    return seen


def _card(entry: Entry) -> Generator[float, None, Card]:
    from PIL import Image

    for mode in catalogue().modes.values():
        if Path(entry.source).suffix.lower() in mode.opens:
            return Card((f"Opens in {mode.title}",))
    try:
        scene = open_file(entry.source, usual_options(), inputs=entry.inputs).scene
        facts, loaded = facts_of(scene.robot), None
        if isinstance(scene.robot.description, UrdfChain):
            for step in load_visuals(scene.robot, scene.mesh_folder):
                loaded = step if isinstance(step, Loaded) else None
                yield 0.0
    except kin.KinematicsError as error:
        return Card(("No preview",), (str(error),))
    width, height = PICTURE_PX
    picture = Image.fromarray(portrait(scene, loaded, 2 * width, 2 * height))
    picture.resize(PICTURE_PX, Image.Resampling.BOX).save(png := io.BytesIO(), "PNG")
    return Card(facts, scene.robot.notes, png.getvalue())


def _file_of(entry: Entry, folder: Path) -> Path | None:
    """Named after what the card depends on. A user's file may include others, so it has none."""
    if entry.group == RECENT:
        return None
    model = maker_entries()[entry.source] if entry.group == MAKERS else None
    path = model.path if model else BUNDLED / f"{entry.source}.toml"
    if path is None:
        return None
    digest = hashlib.sha256(repr((release(), PICTURE_PX, model)).encode() + path.read_bytes())
    return folder / f"{entry.source}-{digest.hexdigest()[:16]}.json"


def _keep(card: Card, file: Path) -> None:
    values = {"facts": card.facts, "notes": card.notes, "png": card.png.hex()}
    with suppress(OSError, kin.KinematicsError):  # Then it is made again next time.
        file.parent.mkdir(parents=True, exist_ok=True)
        write_file(file, json.dumps(values).encode())


def _kept(file: Path) -> Card | None:
    """Whatever is damaged is as good as absent."""
    try:
        values = json.loads(file.read_bytes())
        facts, notes = (tuple(map(str, values[key])) for key in ("facts", "notes"))
        return Card(facts, notes, bytes.fromhex(values["png"]))
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None
