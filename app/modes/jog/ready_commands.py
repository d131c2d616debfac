"""The menu of ready scenes."""

from collections.abc import Iterator
from functools import partial

from app.modes.jog.state.options import JOG, JogOptions, JogTab
from app.modes.jog.state.ready import ReadyScene, ready_scene
from app.state.command import Command, Host
from kinematics import JogFrame, KinematicsError

_WORDS = {
    ReadyScene.PICK: ("&Pick and place", "A program that carries a block to a tray"),
    ReadyScene.STACK: ("&Stacking three blocks", "A program that builds a tower"),
    ReadyScene.BLOCKS: ("Three &blocks to teach", "The same blocks, with no program yet"),
    ReadyScene.BOARD: ("&Drawing on a tilted board", "A program taught in the board's frame"),
}


def ready_commands(host: Host) -> Iterator[Command]:
    for kind, (text, tip) in _WORDS.items():
        yield Command(
            f"ready-{kind}",
            "&File/Read&y scenes",
            text,
            f"{tip}, for this arm",
            partial(_open, host, kind),
            before="save",
        )


def _open(host: Host, kind: ReadyScene) -> None:
    from app.widgets.dialogs import show_message

    try:
        scene = ready_scene(host.store.own_scene, kind)
    except KinematicsError as error:
        show_message(host.window, "This scene does not suit the arm", str(error))
        return
    host.begin(scene, JOG)
    tab = JogTab.PROGRAM if scene.program else JogTab.PENDANT
    host.store.set(JogOptions, tab=tab, frame=JogFrame.WORLD)
