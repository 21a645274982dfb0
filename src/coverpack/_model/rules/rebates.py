"""Rebates: money that an item gives back once its spend and its quantity are high enough."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass
from itertools import chain
from operator import attrgetter
from typing import Any

from coverpack._model import arguments
from coverpack._model.arguments import Extent, Floats, show
from coverpack._model.forms import Forms
from coverpack._model.problem import Problem
from coverpack._model.rows import Tiers
from coverpack._model.rules.rule import Rule
from coverpack._model.words import counted, number, percent, words_for

_RATE_DECIMALS = 8


@dataclass(frozen=True, slots=True)
class Rebate:
    """One tier of an item's rebates, for the `rebates` of a `Selection`.

    A selected item whose spend and quantity, over all dimensions, reach both thresholds gives back
    ``rate * spend + amount``. Of an item's tiers, only the best one that it reaches counts.

    Parameters
    ----------
    item
        An index or a name.
    from_spend, from_quantity
        The thresholds. Spend is the variable cost, without fixed or line costs.
    rate
        From 0 to 1, such as 0.02 for 2%.
    amount
        For free delivery, the item's fixed cost.

    Examples
    --------
    >>> import coverpack
    >>> free_delivery = coverpack.Rebate(0, from_spend=50, amount=8)
    >>> problem = coverpack.Selection(demand=9, upper=20, unit_cost=5, fixed_cost=8, rebates=[free_delivery])
    >>> coverpack.solve(problem).objective
    50
    """

    item: int | str
    _: KW_ONLY
    from_spend: float = 0
    from_quantity: float = 0
    rate: float = 0
    amount: float = 0


class Rebates(Rule):
    defaults = dict(rebates=None)

    def __init__(self, problem: Problem, given: Any) -> None:
        entries = arguments.listed("rebates", given, "Rebate objects")
        rebates = [arguments.record(Rebate, f"rebates[{k}]", entry) for k, entry in enumerate(entries)]
        self.rebates = None
        if not rebates:
            return
        if problem.maximise:
            raise ValueError("rebates are taken off costs, but this problem has profits")
        items = [rebate.item for rebate in rebates]
        item = arguments.indices("rebates[{}]: item", items, problem.items, problem.shape[0])
        spend, quantity, rate, amount = (_column(rebates, field) for field in Tiers._fields[1:])
        self._tiers = Tiers(item, spend[0], quantity[0], rate[0], problem._more("fixed", amount))
        _check_rates(*rate)
        if set(map(type, items)) != {int} or not _are_plain(rebates):
            rows = zip(*(column.tolist() for column in self._tiers), strict=True)
            rebates = [Rebate(i, from_spend=s, from_quantity=q, rate=r, amount=a) for i, s, q, r, a in rows]
        self.rebates = tuple(rebates)

    def lower(self, forms: Forms) -> None:
        forms.tiers = self._tiers

    def describe(self, problem: Problem) -> Iterator[str]:
        givers = counted(len(set(self._tiers.item.tolist())), words_for(problem).item)
        yield f"rebates from {givers}, each at the best tier that it reaches"


def tier_words(tiers: Tiers, k: int) -> str:
    """Such as "2% from a spend of 5,000"."""
    _, spend, quantity, rate, amount = (float(column[k]) for column in tiers)
    gifts = [words(value) for words, value in ((percent, rate), (number, amount)) if value]
    starts = [
        f"a {key} of {number(value)}" for key, value in (("spend", spend), ("quantity", quantity)) if value
    ]
    return f"{' plus '.join(gifts)} {'from ' + ' and '.join(starts) if starts else 'on any order'}"


def _column(rebates: list[Rebate], field: str) -> tuple[Floats, Extent]:
    values = list(map(attrgetter(field), rebates))
    if set(map(type, values)) <= {int, float}:
        with suppress(ValueError):
            return arguments.numbers(field, values)
    checked = [arguments.numbers(f"rebates[{k}]: {field}", value)[0] for k, value in enumerate(values)]
    for k, value in enumerate(checked):
        if value.ndim:
            raise ValueError(f"rebates[{k}]: {field} must be one number")
    return arguments.numbers(field, checked)


def _are_plain(rebates: list[Rebate]) -> bool:
    """Whether the numbers are Python's own, which JSON takes as they are."""
    numbers = chain.from_iterable(map(attrgetter(*Tiers._fields[1:]), rebates))
    return set(map(type, numbers)) <= {int, float}


def _check_rates(rates: Floats, extent: Extent) -> None:
    if extent[0] > 1:
        (k,) = arguments.first(rates > 1)
        raise ValueError(f"rebates[{k}]: rate is {show(rates[k])}, but must be at most 1 (0.02 for 2%)")
    if not 0 <= extent[1] <= _RATE_DECIMALS:
        (k,) = arguments.first(rates != rates.round(_RATE_DECIMALS))
        raise ValueError(
            f"rebates[{k}]: rate is {show(rates[k])}; round it to {_RATE_DECIMALS} decimals or fewer"
        )
