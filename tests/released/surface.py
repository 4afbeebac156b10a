"""Describing the product's interface in plain words, to compare it with a release's."""

import inspect
import json
import typing
from functools import cached_property
from pathlib import Path

RELEASED_ENTRIES = json.loads(Path(__file__).with_name("entries_1_2.json").read_bytes())
"""By the name of a file in `tests/scenarios/files`, the entries that release 1.2 read from it."""

_PACKAGES = ("core", "scenarios", "units")
_ESTIMATE = {"value", "low", "high"}


def json_names(value, path=""):
    """Every name in a JSON value, as a dotted path. The items of a list share the list's path.

    An estimate, which has `value`, `low` and `high`, counts as one name ending in ±.
    """
    if isinstance(value, list):
        return {name for item in value for name in json_names(item, path)}
    if not isinstance(value, dict):
        return set()
    names = {f"{path}±"} if value.keys() >= _ESTIMATE else set()
    for key in value.keys() - (_ESTIMATE if names else set()):
        inner = f"{path}.{key}".lstrip(".")
        names |= {inner} | json_names(value[key], inner)
    return names


def attributes(cls):
    """The names that an instance of one of the project's classes has."""
    return {name for base in cls.__mro__ for name in (*vars(base), *inspect.get_annotations(base))}


def class_held_by(cls, name):
    """The project's class that an attribute holds, alone or in a container. None if it has none."""
    member = inspect.getattr_static(cls, name, None)
    if isinstance(member, property | cached_property):
        getter = member.fget if isinstance(member, property) else member.func
        return _own_class(typing.get_type_hints(getter)["return"])
    return _own_class(typing.get_type_hints(cls).get(name))


def _own_class(hint):
    if inner := typing.get_args(hint):
        return next(filter(None, map(_own_class, inner)), None)
    is_ours = isinstance(hint, type) and hint.__module__.partition(".")[0] in _PACKAGES
    return hint if is_ours else None


def broken_calls(function, released):
    """The calls that a `released` signature allowed and that `function` no longer takes.

    A signature is written like `scenario, rules=, *, seed=`, where = marks a default.
    """
    positional, _, keyword_only = map(str.split, released.replace(",", " ").partition("*"))
    signature = inspect.signature(function)
    now = [name for name in signature.parameters if name != "self"]
    signature = signature.replace(parameters=[signature.parameters[name] for name in now])
    names = [name.rstrip("=") for name in positional + keyword_only]
    required = [name for name in positional + keyword_only if not name.endswith("=")]
    broken = []
    if now[: len(positional)] != names[: len(positional)]:
        broken.append(f"the arguments start with {now}")
    for by_place, by_name in (0, required), (0, names), (len(positional), names[len(positional) :]):
        try:
            signature.bind(*range(by_place), **dict.fromkeys(by_name))
        except TypeError as error:
            broken.append(str(error))
    return broken
