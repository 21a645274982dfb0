"""Limits: bounds on weighted sums of what is selected, supplied or spent."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from coverpack import _core
from coverpack._model import arguments, sparse
from coverpack._model.arguments import Floats, Integers
from coverpack._model.award import Award, Fault, Standing
from coverpack._model.decimals import Decimals, all_exact, exactly, sum_by
from coverpack._model.forms import Forms
from coverpack._model.limit import Limit
from coverpack._model.limit_rows import Checked, checked
from coverpack._model.problem import Problem
from coverpack._model.rows import ITEM_MEASURES, Rows
from coverpack._model.rules.rule import Dials, Rule
from coverpack._model.words import counted, listing, number, words_for

_SIDES = {"at_least": -math.inf, "at_most": math.inf}
_MOST_DESCRIBED = 20


class Limits(Rule):
    defaults = dict(limits=None)

    def __init__(self, problem: Problem, given: Any) -> None:
        self._checked: list[Checked] = []
        for k, entry in enumerate(arguments.listed("limits", given, "Limit objects")):
            limit = arguments.record(Limit, f"limits[{k}]", entry)
            try:
                self._checked.append(checked(problem, limit, limit.name or f"limits[{k}]"))
            except ValueError as error:
                raise ValueError(f"limits[{k}]: {error}") from None
        self.limits = tuple(entry.limit for entry in self._checked) or None

    def lower(self, forms: Forms) -> None:
        forms.rows += tuple(entry.rows for entry in self._checked)

    def describe(self, problem: Problem) -> Iterator[str]:
        yield from (_clause(problem, entry) for entry in self._checked[:_MOST_DESCRIBED])
        if len(self._checked) > _MOST_DESCRIBED:
            yield counted(len(self._checked) - _MOST_DESCRIBED, "more limit")

    def faults(self, problem: Problem, award: Award) -> Iterator[Fault]:
        for entry in self._checked:
            rows, per = entry.rows, entry.limit.per if isinstance(entry.limit.per, str) else None
            sums = _sums(rows, award)
            least, most = all_exact(rows.at_least), all_exact(rows.at_most)
            broken = (sums < least) | (sums > most)
            for r in np.flatnonzero(
                broken if rows.owner is None else broken & award.selected[rows.owner]
            ).tolist():
                word, bound = ("least", least[r]) if sums[r] < least[r] else ("most", most[r])
                text = f"{_subject(problem, entry, r)} is {number(sums[r])}"
                text += f", but the {word} allowed is {number(bound)}"
                if entry.limit.name and _share(entry):
                    text = f"the share is {_share_in(entry, award)}"
                key = None if entry.keys is None or per is None else int(entry.keys[r])
                place = (key, None) if per == "item" else (None, key)
                yield Fault("limits", f"{entry.limit.name}: {text}" if entry.limit.name else text, *place)

    def dials(self, problem: Problem) -> Iterator[Dials]:
        """A clause is one side of one row."""
        clauses = [
            (k, side, r)
            for k, entry in enumerate(self._checked)
            for side in _SIDES
            for r in np.flatnonzero(np.isfinite(getattr(entry.rows, side))).tolist()
        ]
        statement = np.array([k for k, _, _ in clauses], np.int64)

        def keywords(values: Floats) -> dict[str, Any]:
            parts = np.split(values, np.searchsorted(statement, np.arange(1, len(self._checked))))
            pairs = zip(self._checked, parts, strict=True)
            return {"limits": [_restated(entry, own) for entry, own in pairs if np.isfinite(own).any()]}

        def words(clause: int, value: float) -> str:
            k, side, r = clauses[clause]
            entry = self._checked[k]
            text = f"{_subject(problem, entry, r)} {side.replace('_', ' ')} {number(value)}"
            text += " if selected" * entry.limit.if_selected
            if entry.limit.name and _share(entry) and not value:
                return entry.limit.name
            return f"{entry.limit.name} ({text})" if entry.limit.name else text

        values = np.array([getattr(self._checked[k].rows, side)[r] for k, side, r in clauses], float)
        decimals = np.array([_decimals(problem, entry.limit) for entry in self._checked])[statement]

        def title(k: int) -> str:
            return self._checked[k].limit.name or _clause(problem, self._checked[k])

        loose = np.array([_SIDES[side] for _, side, _ in clauses])
        yield Dials(values, loose, decimals, statement, keywords, words, title)

    def standings(self, problem: Problem, award: Award) -> Iterator[Standing]:
        for entry in self._checked:
            yield Standing(_clause(problem, entry), *_standing(problem, entry, award))


def _standing(problem: Problem, entry: Checked, award: Award) -> tuple[bool, str]:
    """Whether any row binds. The words name those that do, or else the one that is nearest its bound."""
    rows, sums = entry.rows, _sums(entry.rows, award)
    with exactly():
        room = np.minimum(sums - all_exact(rows.at_least), all_exact(rows.at_most) - sums).astype(float)
    if rows.owner is not None:
        room[~award.selected[rows.owner]] = math.inf
    if not np.isfinite(room).any():
        return False, "does not apply"
    binding = np.flatnonzero((room <= 0) | (room < _strides(problem, rows, award) * (1 - 1e-9))).tolist()
    if entry.keys is None:
        return bool(binding), _share_in(entry, award) if _share(entry) else number(sums[0])
    per = entry.limit.per if isinstance(entry.limit.per, str) else ""
    name_of = {"item": problem._item_name, "dimension": problem._dimension_name}.get(per, "group {}".format)
    named = [f"{name_of(entry.keys[r])} at {number(sums[r])}" for r in binding or [int(room.argmin())]]
    return bool(binding), listing(named, 4) if binding else f"nearest is {named[0]}"


def _share(entry: Checked) -> float:
    """p, if the limit compares a part with p times the whole, by weights of 1 - p and -p. Else 0."""
    limit = entry.limit
    if entry.keys is not None or limit.at_least or limit.at_most or isinstance(limit.weights, float):
        return 0
    weights = np.unique(sparse.entries(limit.weights))
    is_share = len(weights) == 2 and weights[0] < 0 < weights[1] and math.isclose(weights[1] - weights[0], 1)
    return -float(weights[0]) if is_share else 0


def _share_in(entry: Checked, award: Award) -> str:
    _, weight, amounts = _terms(entry.rows, award)
    part, whole = (amounts[terms].astype(float).sum() for terms in (weight > 0, weight != 0))
    return f"{part / whole if whole else 0:.2%}"


def _strides(problem: Problem, rows: Rows, award: Award) -> Floats:
    """The most that each sum moves by one item or line, or by one step or pack of a line of the award."""
    lines, pack = award.lines, problem._forms.pack
    row, index, weight = rows.among(len(award.counts), lines.item, lines.dimension)
    if rows.measure in ("quantity", "spend"):
        step = 1 / award.steps_per_unit[lines.dimension]
        step = step if pack is None else np.maximum(step, pack[lines.item, lines.dimension])
        weight = weight * (step * lines.unit if rows.measure == "spend" else step)[index]
    strides = np.zeros(len(rows.at_least))
    np.maximum.at(strides, row, np.abs(weight))
    return strides


def _sums(rows: Rows, award: Award) -> Decimals:
    row, weight, amounts = _terms(rows, award)
    return sum_by(row, all_exact(weight) * amounts, len(rows.at_least))


def _terms(rows: Rows, award: Award) -> tuple[Integers, Floats, Decimals]:
    """Each term's row, weight and amount."""
    lines = award.lines
    row, index, weight = rows.among(len(award.counts), lines.item, lines.dimension)
    if rows.measure == "spend":
        amounts = lines.variable
    elif rows.measure in ITEM_MEASURES:
        amounts = all_exact(award.counts if rows.measure == "count" else award.selected * 1)
    else:
        amounts = all_exact(lines.quantity if rows.measure == "quantity" else (lines.quantity > 0) * 1)
    return row, weight, amounts[index]


def _restated(entry: Checked, values: Floats) -> Limit:
    """The limit with these values in place of its finite bounds, the lower ones first."""
    limit, rows, keys = entry
    both = np.concatenate([rows.at_least, rows.at_most])
    both[np.isfinite(both)] = values
    sides: dict[str, Any] = {}
    for (side, free), own in zip(_SIDES.items(), np.split(both, 2), strict=True):
        if keys is None:
            sides[side] = float(own[0])
        else:
            sides[side] = dict(zip(keys[own != free].tolist(), own[own != free].tolist(), strict=True))
    return replace(limit, **sides)


def _decimals(problem: Problem, limit: Limit) -> int:
    """The most decimals that a sum can have."""
    decimals = _core.scan(np.atleast_1d(sparse.entries(limit.weights)).astype(float))[3]
    if limit.measure in ("quantity", "spend"):
        decimals += problem._quantity_decimals()
    return decimals + problem._extents["unit"][1] * (limit.measure == "spend")


def _clause(problem: Problem, entry: Checked) -> str:
    limit, rows, _ = entry
    if limit.name and _share(entry):
        return limit.name
    sides = [_side_words(side, getattr(rows, side)) for side in _SIDES if getattr(limit, side) is not None]
    text = f"{_subject(problem, entry)} {' and '.join(sides)}"
    return f"{limit.name} ({text})" if limit.name else text


def _side_words(side: str, bounds: Floats) -> str:
    start, finite = side.replace("_", " "), bounds[np.isfinite(bounds)]
    if len(finite) and len(finite) == len(bounds) and finite.min() == finite.max():
        return f"{start} {number(finite[0])}"
    return f"{start} its own {'minimum' if side == 'at_least' else 'maximum'}"


def _subject(problem: Problem, entry: Checked, row: int | None = None) -> str:
    """What one row adds up, or each row: "the quantity of Ash in flour"."""
    (limit, _, keys), words = entry, words_for(problem)
    per = limit.per if isinstance(limit.per, str | None) else "label"
    key: Any = None if row is None or keys is None else keys[row]
    items = dimensions = ""
    if limit.items is not None:
        items = listing([problem._item_name(i) for i in limit.items.tolist()], 4) or f"no {words.item}"
    if limit.dimensions is not None:
        names = [problem._dimension_name(j) for j in limit.dimensions.tolist()]
        dimensions = listing(names, 4) or f"no {words.dimension}"
    if per == "item":
        each = f"each {'selected ' * limit.if_selected}{words.item}{items and f' among {items}'}"
        items = each if key is None else problem._item_name(key)
    elif per == "label":
        items = f"each group{items and f' among {items}'}" if key is None else f"group {key}"
    elif per == "dimension":
        each = f"each {words.dimension}{dimensions and f' among {dimensions}'}"
        dimensions = each if key is None else problem._dimension_name(key)
    what = {
        "selected": "number selected" if items else f"number of {words.item}s",
        "count": "count",
        "lines": "number of lines",
        "quantity": "quantity",
        "spend": "variable profit" if problem.maximise else "spend",
    }[limit.measure]
    link = "from" if limit.measure in ("selected", "lines") else "of"
    weighted = "" if isinstance(limit.weights, float) and limit.weights == 1 else "weighted "
    return f"the {weighted}{what}{items and f' {link} {items}'}{dimensions and f' in {dimensions}'}"
