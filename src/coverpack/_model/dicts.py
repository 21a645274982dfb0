"""Problems from the JSON layout."""

import reprlib
from collections.abc import Mapping
from typing import Any

from coverpack._model import arguments
from coverpack._model.assignment import Assignment
from coverpack._model.problem import FORMAT_VERSION
from coverpack._model.selection import Selection

_KINDS: dict[str, type[Selection | Assignment]] = {"selection": Selection, "assignment": Assignment}
_KEYS = {name: {"upper", *(kind.__init__.__kwdefaults__ or ())} for name, kind in _KINDS.items()}


def from_dict(data: Mapping[str, Any]) -> Selection | Assignment:
    """Build a problem from a dict as `to_dict` gives it, with lists or arrays.

    The keys are the keywords of `Selection` or `Assignment`, plus "problem" ("selection" if absent, or
    "assignment") and "version" (1 if absent).
    """
    if not isinstance(data, (dict, Mapping)):
        raise ValueError(
            f"a problem must be a dict with keys such as 'upper' and 'demand', not {reprlib.repr(data)}"
        )
    keywords = dict(data)
    version = keywords.pop("version", FORMAT_VERSION)
    if type(version) not in (int, float) or version != FORMAT_VERSION:
        raise ValueError(
            f"version is {reprlib.repr(version)}, but this release reads version {FORMAT_VERSION}"
        )
    kind = arguments.one_of("problem", keywords.pop("problem", "selection"), ("selection", "assignment"))
    if not keywords.keys() <= _KEYS[kind]:
        raise _unknown(next(key for key in keywords if key not in _KEYS[kind]), kind)
    keywords.setdefault("upper", None)
    return _KINDS[kind](**keywords)


def _unknown(key: object, kind: str) -> ValueError:
    for other, keys in _KEYS.items():
        if key in keys:
            return ValueError(f'key {key!r} belongs to "problem": "{other}", not to "{kind}"')
    return ValueError(f"unknown key {reprlib.repr(key)}{arguments.nearest(str(key), sorted(_KEYS[kind]))}")
