"""The view's options as plain values for a file, and back again with every one checked."""

import types
from collections.abc import Collection, Iterable, Mapping
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from typing import Any, get_args, get_origin, get_type_hints

from app.state.options import Options, Rule
from kinematics.errors import suggestion
from kinematics.formats import LARGEST_NUMBER, Table

_OWN = ("mode", "theme", "length_unit", "angles", "gizmo_on_tool", "overlays", "camera")
AUTOMATIC = "auto"  # For a switch that is neither on nor off.
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text in quotes"}


def view_values(options: Options) -> dict[str, Any]:
    """The table ``[view]``."""
    values = _plain_fields(options, _OWN)
    for table, groups in options.catalogue.tables.items():
        values[table] = {}
        for group in groups:
            chosen, implied = options[group], group.implied(options.mode)
            values[table] |= {key: v for key, v in _plain(chosen).items() if key not in implied}
            for key, usual in implied.items():
                if (value := getattr(chosen, key)) != usual:
                    values[table][key] = AUTOMATIC if value is None else _plain(value)
        if not values[table]:
            del values[table]  # An older version would not know it.
    return values


def _plain_fields(holder: object, names: Iterable[str]) -> dict[str, Any]:
    """Without what is None, which TOML cannot say."""
    return {name: _plain(v) for name in names if (v := getattr(holder, name)) is not None}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return _plain_fields(value, (f.name for f in fields(value)))
    if isinstance(value, tuple | frozenset):
        return [_plain(item) for item in (sorted(value) if isinstance(value, frozenset) else value)]
    return value.value if isinstance(value, Enum) else value


def read_view(table: Table, usual: Options) -> Options:
    """``usual``, with what the table ``[view]`` says in place of its own."""
    catalogue = usual.catalogue
    table.allow((*_OWN, *catalogue.tables))
    rules = {"mode": Rule(catalogue.modes), "overlays": Rule(catalogue.overlays)}
    options: Options = _with_read(usual, table, rules, _OWN)
    for name, groups in catalogue.tables.items():
        inner = table.table(name)
        inner.allow([f.name for group in groups for f in fields(group)])
        for group in groups:
            implied = replace(usual[group], **group.implied(options.mode))
            options = options.with_group(_with_read(implied, inner, {}))
    return options


def _with_read(
    usual: Any, table: Table, rules: Mapping[str, Rule], only: Collection[str] = ()
) -> Any:
    """A dataclass, with those of its fields that the table has."""
    given = [f for f in fields(usual) if f.name in table.values and (not only or f.name in only)]
    if not given:
        return usual
    hints = get_type_hints(type(usual), localns={"Catalogue": object})
    changes = {
        f.name: _value(
            table,
            f.name,
            hints[f.name],
            rules.get(f.name) or f.metadata.get("rule", Rule()),
            getattr(usual, f.name),
        )
        for f in given
    }
    return replace(usual, **changes)


def _nested(usual: Any, table: Table, rule: Rule) -> Any:
    table.allow([f.name for f in fields(usual)])
    return _with_read(usual, table, rule.parts)


def _value(table: Table, key: str, kind: Any, rule: Rule, usual: Any) -> Any:
    given = table.values[key]
    if isinstance(kind, types.UnionType):
        kind = get_args(kind)[0]
        if issubclass(get_origin(kind) or kind, str) and given == rule.none:
            return None
        if kind is bool and given == AUTOMATIC:
            return None
    if is_dataclass(kind) and isinstance(kind, type):
        return _nested(usual or kind(), table.table(key), rule)
    if not (items := get_args(kind)):
        return _checked(table, key, kind, rule, given)
    if is_dataclass(items[0]) and isinstance(items[0], type):
        return tuple(_nested(items[0](), inner, rule) for inner in table.tables(key, optional=True))
    count = len(items) if get_origin(kind) is tuple and items[-1] is not ... else None
    if not isinstance(given, list) or count not in (None, len(given)):
        raise table.error(key, f"{key!r} must be a list{f' of {count}' if count else ''}.")
    return get_origin(kind)(_checked(table, key, items[0], rule, item) for item in given)


def _checked(table: Table, key: str, kind: type, rule: Rule, value: Any) -> Any:
    written = next(plain for plain in _KINDS if issubclass(kind, plain))
    if type(value) is not written and (written, type(value)) != (float, int):
        raise table.error(key, f"{key!r} must be {_KINDS[written]}.")
    choices = list(kind) if issubclass(kind, Enum) else list(rule.choices)
    if choices and value not in choices:
        raise table.error(
            key, f"{key!r} cannot be {value!r}. {suggestion(str(value), map(str, choices))}"
        )
    low, high = rule.within
    if written in (int, float) and not (low <= value <= high and abs(value) < LARGEST_NUMBER):
        raise table.error(key, f"{key!r} is out of range.")
    return kind(value)
