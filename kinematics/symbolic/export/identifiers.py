"""Names that are safe in exported code, whatever the user called a parameter."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from kinematics.model.expression_text import GREEK

LONGEST_STEM = 40  # MATLAB reads only 63 characters of a name.


class Identifiers:
    """Gives out ASCII names that start with a letter, each once, and none that is ``taken``."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def fresh(self, wanted: str) -> str:
        spelled = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKD", wanted))
        stem = re.sub("[^A-Za-z0-9_]", "", spelled).strip("_")[:LONGEST_STEM]
        stem = stem if stem[:1].isalpha() else f"x{stem}"
        name, count = stem, 1
        while name in self.taken:
            name, count = f"{stem}_{count if count > 1 else ''}", count + 1
        self.taken.add(name)
        return name
