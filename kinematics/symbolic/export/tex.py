"""Reads the sheet's own LaTeX just far enough to rewrite it: commands, and groups in braces."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping

_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)

Rule = tuple[int, Callable[..., str]]  # How many groups follow a command, and what replaces it all.


def rewritten(latex: str, rules: Mapping[str, Rule]) -> str:
    """Each rule is given the insides of its groups, already rewritten."""
    tokens = _TOKEN.findall(latex)[::-1]

    def until_closed() -> str:
        pieces = []
        while tokens and (token := tokens.pop()) != "}":
            if token == "{":
                pieces.append(rules["{"][1](until_closed()) if "{" in rules else _group())
            elif token in rules:
                count, rule = rules[token]
                pieces.append(rule(*(argument() for _ in range(count))))
            else:
                pieces.append(token)
        return "".join(pieces)

    def _group() -> str:
        return "{" + until_closed() + "}"

    def argument() -> str:
        token: str = tokens.pop() if tokens else ""
        return until_closed() if token == "{" else token

    return until_closed()


def replaced(by: Mapping[str, str]) -> dict[str, Rule]:
    """Rules for commands and characters that take no groups."""
    return {token: (0, text.__str__) for token, text in by.items()}
