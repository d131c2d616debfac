"""The toolbar's robot: it names the open one, and a click on it opens the gallery."""

from functools import cache

from app.state.scene import Scene
from app.widgets.controls import DropDown
from app.window.files import Files
from kinematics.formats import bundled_titles, maker_entry_of

_OPEN = ""  # The key of the open robot, when it is not a bundled one.


class RobotChoice(DropDown[str]):
    """The arrow keys still step through the bundled robots."""

    def __init__(self, files: Files) -> None:
        super().__init__(
            "robot", "Choose a robot from the gallery", lambda key: files.open(key) if key else None
        )
        self._files = files

    def refresh(self) -> None:
        scene, titles = self._files.store.scene, bundled_titles()
        key = _bundled_name(scene)
        self.offer(titles if key else {_OPEN: scene.robot.name, **titles})
        self.show_key(key)

    def showPopup(self) -> None:
        show_gallery(self._files)
        self.hidePopup()  # Or its arrow stays pressed.


def show_gallery(files: Files, search: str = "") -> None:
    from app.window.gallery.dialog import Gallery

    (files.window.findChild(Gallery) or Gallery(files)).show_robots(search)


def _bundled_name(scene: Scene) -> str:
    robot = scene.robot
    bundled = robot.sources and not scene.opened.path and not maker_entry_of(robot)
    return _keys_by_title().get(robot.name, _OPEN) if bundled else _OPEN


@cache
def _keys_by_title() -> dict[str, str]:
    return {title: key for key, title in bundled_titles().items()}
