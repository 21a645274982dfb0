"""From a file and the flags about it to a problem with its award rules."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from coverpack._cli.messages import RULE_FLAGS, complain
from coverpack._cli.progress import ProgressLine
from coverpack._files import names
from coverpack._load import Loaded, LoadedModel, load_any, settled
from coverpack._model.arguments import nearest
from coverpack._model.selection import Selection
from coverpack._model.words import listing, words_for


@dataclass(frozen=True)
class Source:
    file: str
    reading: dict[str, Any]
    """The keywords of `load`."""
    rules: dict[str, Any]
    """The award rules that were given."""

    @classmethod
    def from_flags(cls, file: str, **flags: Any) -> Self:
        rules = {key: flags.pop(key) for key in RULE_FLAGS}
        flags |= {key: _amounts(key, flags[key]) for key in ("demand", "capacity", "fixed_cost")}
        columns = _once("--column", _pairs("--column", flags["columns"], "ROLE=HEADER"))
        flags |= {
            "columns": {role: header or None for role, header in columns.items()},
            "where": _matches("--where", flags["where"]),
            "indivisible": "all" in flags["indivisible"] or _matches("--indivisible", flags["indivisible"]),
        }
        flags |= {key: flags[key] and flags[key].replace("-", "_") for key in ("discounts", "layout")}
        given = {key: value for key, value in rules.items() if not (value in (None, ()) or value is False)}
        return cls(file, flags, given)

    def load(self) -> Loaded:
        loaded = self.load_any()
        return loaded.recognised() if isinstance(loaded, LoadedModel) else loaded

    def load_any(self) -> Loaded | LoadedModel:
        """Read the file, print its warnings and apply the rules."""
        with ProgressLine("reading", wanted=self.file != "-"):
            loaded = load_any(self.file, **self.reading)
        if self.file == "-":
            loaded = replace(loaded, paths=(path_of("-"), *loaded.paths))
        for warning in loaded.warnings:
            complain(f"Warning: {warning}")
        loaded = self._with_rules(loaded) if self.rules else loaded
        if isinstance(loaded, Loaded) and loaded.doubt:
            with ProgressLine("comparing two readings"):
                loaded = settled(loaded)
            complain(f"Warning: {loaded.warnings[-1]}")
        return loaded

    def _with_rules(self, loaded: Loaded | LoadedModel) -> Loaded:
        flag = RULE_FLAGS[next(iter(self.rules))]
        if isinstance(loaded, LoadedModel):
            raise ValueError(f"{flag} is not for MPS or LP models, which state all their own rules")
        if not isinstance(loaded.problem, Selection):
            raise ValueError(f"{flag} is a rule for selecting items, but this is an assignment problem")
        return replace(loaded, problem=_with_rules(loaded.problem, dict(self.rules)))


def path_of(file: str) -> Path:
    """Standard input may come from a file, which is then an input like any other."""
    return Path("/dev/stdin" if file == "-" else file)


def _pairs(flag: str, entries: tuple[str, ...], form: str, last: bool = False) -> list[tuple[str, str]]:
    pairs = []
    for entry in entries:
        name, sign, value = entry.rpartition("=") if last else entry.partition("=")
        if not sign or not name.strip():
            raise ValueError(f"{flag} takes {form}, not {entry!r}")
        pairs.append((name.strip(), value.strip()))
    return pairs


def _once(flag: str, pairs: list[tuple[str, str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for name, value in pairs:
        if found.setdefault(name, value) != value:
            raise ValueError(f"{flag} gives both {found[name]!r} and {value!r} for {name!r}")
    return found


def _matches(flag: str, entries: tuple[str, ...]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for header, value in _pairs(flag, entries, "HEADER=VALUE"):
        found.setdefault(header, []).append(value)
    return found


def _amounts(key: str, entries: tuple[str, ...]) -> str | dict[str, str] | None:
    """Amounts by name, or one text: an amount, a sheet or a file."""
    if len(entries) == 1 and "=" not in entries[0]:
        return entries[0]
    flag = "--" + key.replace("_", "-")
    return _once(flag, _pairs(flag, entries, "NAME=AMOUNT each time that it is repeated", last=True)) or None


def _with_rules(problem: Selection, rules: dict[str, Any]) -> Selection:
    for key in rules.keys() & {"no_surplus", "max_share"}:
        if problem.demand is None:
            raise ValueError(f"{RULE_FLAGS[key]} is about demands, but this problem has none")
    if not 0 < rules.get("max_share", 1) <= 1:
        raise ValueError("--max-share must be above 0% and at most 100%")
    if rules.pop("no_surplus", False):
        assert problem.demand is not None
        rules["capacity"] = np.minimum(
            problem.demand, np.inf if problem.capacity is None else problem.capacity
        )
    for key in rules.keys() & {"required", "excluded"}:
        rules[key] = [
            *getattr(problem, key),
            *(_item(problem, RULE_FLAGS[key], name) for name in rules[key]),
        ]
    return problem.replace(**rules)


def _item(problem: Selection, flag: str, name: str) -> int:
    if problem.items is None:
        match = re.fullmatch(r"(?:item *)?(\d{1,12})", name.strip(), re.IGNORECASE)
        if not match or int(match[1]) >= problem.shape[0]:
            last = problem.shape[0] - 1
            raise ValueError(f"{flag}: the items have no names; give a number from 0 to {last}, not {name!r}")
        return int(match[1])
    if (position := names.find(name, problem.items)) is None:
        hint = nearest(name, problem.items) or f"; there are {listing(list(problem.items), 10)}"
        raise ValueError(f"{flag}: no {words_for(problem).item} is called {name!r}{hint}")
    return position
