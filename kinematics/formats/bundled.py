"""The folder of robots that comes with the package."""

import tomllib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent
# A wheel carries the folder inside the package; a checkout has it alongside.
BUNDLED = _PACKAGE / "_robots" if (_PACKAGE / "_robots").is_dir() else _PACKAGE.parent / "robots"


@cache
def bundled_groups() -> dict[str, list[str]]:
    """The names of the bundled robots, under the title of each group."""
    return tomllib.loads((BUNDLED / "index" / "groups.toml").read_text("utf-8"))
