"""What the gallery offers, and which of it a search finds."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from kinematics.formats import bundled_groups, bundled_titles, maker_entries
from kinematics.model import RosInputs

RECENT, MAKERS = "Recent files", "Makers' models"


@dataclass(frozen=True)
class Entry:
    source: str  # A name or a path, to open it by.
    title: str
    group: str
    installed: bool = True
    inputs: RosInputs = field(default_factory=RosInputs)


def gallery_entries(recent: Sequence[str], inputs: Mapping[str, RosInputs]) -> list[Entry]:
    """Group by group."""
    titles = bundled_titles()
    return [
        *(
            Entry(path, Path(path).name, RECENT, inputs=inputs.get(path, RosInputs()))
            for path in recent
        ),
        *(
            Entry(name, titles[name], group)
            for group, names in bundled_groups().items()
            for name in names
        ),
        *(Entry(m.name, m.title, MAKERS, bool(m.path)) for m in maker_entries().values()),
    ]


def matches(search: str, entry: Entry, facts: Sequence[str] = ()) -> bool:
    """Whether each word occurs, whatever its case and punctuation; "kr 6" and "kr6" are the same.

    A number goes with the word after it, as in "6 joints", or else with the one before.
    """
    name = "" if entry.group == RECENT else entry.source
    texts = [_bare(text) for text in (entry.title, name, entry.group, *facts)]

    def occurs(words: str) -> bool:
        return any(_bare(words) in text for text in texts)

    counted = r"\b\d+ +(?:j|so)\w*"
    return all(
        any(re.search(rf"\b{' +'.join(count.split())}", fact) for fact in facts)
        for count in re.findall(counted, search.casefold())
    ) and all(
        occurs(term) or (term[0].isalpha() and _apart(term, entry))
        for term in re.findall(r"\S+(?: +\d+\b)?", re.sub(counted, " ", search.casefold()))
    )


def _apart(term: str, entry: Entry) -> bool:
    """As "kuka 6" finds the KUKA KR 6."""
    words = re.findall(r"\d+|[^\W\d]+", entry.title.casefold())
    return all(word in words for word in term.split())


def _bare(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())
