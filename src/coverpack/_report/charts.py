"""The two charts as stacked bars, which the page and `Result.plot` each draw."""

from dataclasses import dataclass
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Floats, Integers
from coverpack._model.decimals import total
from coverpack._model.words import counted, is_tender, number
from coverpack._report.ledger import Ledger, added

# Paul Tol's muted scheme, which readers with colour blindness can tell apart.
_COLOURS = ("#332288", "#44AA99", "#DDCC77", "#CC6677", "#88CCEE", "#117733", "#882255", "#999933", "#AA4499")
_GROUP_COLOURS = ("#4B5B70", "#8493A6", "#B3BDC9", "#D5DBE2")
_PART_COLOURS = {"Variable": "#3D6A9E", "Fixed": "#E8A33D", "Line cost": "#AA4499", "Rebate": "#44AA99"}
_MOST_BARS, _SAMPLE_BARS = 24, 8
_LEAST_NAMED_SHARE = 0.03

_Part = tuple[str, Integers]
"""A name, and the positions of the items that it stands for."""


class Piece(NamedTuple):
    """`start` and `width` are fractions of the chart's width."""

    name: str
    amount: str
    colour: str
    start: float
    width: float


@dataclass(frozen=True)
class Bar:
    name: str
    caption: str
    pieces: list[Piece]
    marks: tuple[float, ...] = ()
    """Where the demand and the capacity lie."""


@dataclass(frozen=True)
class Chart:
    title: str
    bars: list[Bar]
    legend: dict[str, str]
    """The colour of each name; empty if colours differ from bar to bar."""
    note: str = ""


def charts(ledger: Ledger) -> list[Chart]:
    return [coverage(ledger), costs(ledger)] if len(ledger.winners) else []


def coverage(ledger: Ledger) -> Chart:
    problem, words = ledger.problem, ledger.words
    m = problem.shape[1]
    shown = _telling_dimensions(ledger)
    winners = (
        ledger.winners
        if len(shown) == m
        else np.unique(ledger.lines.item[np.isin(ledger.lines.dimension, shown)])
    )
    legend = {}
    if len(winners) <= len(_COLOURS):
        legend = dict(zip(map(problem._item_name, winners.tolist()), _COLOURS, strict=False))
    limits = [name for name in ("demand", "capacity") if getattr(problem, name) is not None]
    note = f"A dark line marks the {' or the '.join(limits)}."
    if len(shown) < m:
        note += f" These are the largest {len(shown)} of {counted(m, words.dimension)}."
    title = "What uses each capacity" if problem.demand is None else "What covers each demand"
    bars = [_coverage_bar(ledger, j, legend) for j in shown]
    return Chart("Who covers each demand" if is_tender(problem) else title, bars, legend, note)


def _telling_dimensions(ledger: Ledger) -> list[int]:
    """All, or of many the few with the most money or, where there is none, the most quantity."""
    m, lines = ledger.problem.shape[1], ledger.lines
    if m <= _MOST_BARS:
        return list(range(m))
    money = np.abs(ledger.variable.astype(float))
    sizes = np.bincount(lines.dimension, money if money.any() else lines.quantity, m)
    return [int(j) for j in np.argsort(-sizes, kind="stable")[:_SAMPLE_BARS]]


def _coverage_bar(ledger: Ledger, j: int, legend: dict[str, str]) -> Bar:
    problem, lines = ledger.problem, ledger.lines
    mine = np.flatnonzero((lines.dimension == j) & (lines.quantity > 0))
    named, groups = _ranked(ledger, lines.item[mine], lines.quantity[mine])
    parts = [
        (name, total(ledger.quantity[mine[members]]), legend.get(name, colour))
        for (name, members), colour in chain(
            zip(named, _COLOURS, strict=False), zip(groups, _GROUP_COLOURS, strict=False)
        )
    ]
    limits = [float(a[j]) for a in (problem.demand, problem.capacity) if a is not None and np.isfinite(a[j])]
    supplied = ledger.supplied[j]
    scale = max(float(supplied), *limits[:1], 0.0) or 1.0
    pieces, start = [], 0.0
    for name, quantity, colour in parts:
        pieces.append(Piece(name, _short(quantity), colour, start, float(quantity) / scale))
        start += pieces[-1].width
    caption = _short(supplied) + (f" of {number(limits[0])}" if limits else "")
    if ledger.surplus[j] > 0:
        caption = f"{_short(supplied)}, a surplus of {_short(ledger.surplus[j])}"
    return Bar(problem._dimension_name(j), caption, pieces, tuple(x / scale for x in limits if x <= scale))


def _ranked(ledger: Ledger, items: Integers, sizes: Floats) -> tuple[list[_Part], list[_Part]]:
    """The items to show by name, and the rest in groups: the largest 10, the next 100, and so on.

    Among thousands of winners, how much the largest have between them says more than slivers would.
    """
    order = np.argsort(-sizes, kind="stable")
    count = len(order)
    if count > len(_COLOURS):
        count = min(len(_COLOURS), int(np.count_nonzero(sizes > _LEAST_NAMED_SHARE * sizes.sum())))
    named = [(ledger.problem._item_name(items[order[k]]), order[k : k + 1]) for k in range(count)]
    rest, groups = order[count:], list[_Part]()
    while len(rest):
        size = 10 ** (len(groups) + 1)
        if len(rest) < 2 * size or len(groups) == len(_GROUP_COLOURS) - 1:
            size, name = (
                len(rest),
                counted(len(rest), f"{'other ' * bool(named or groups)}{ledger.words.item}"),
            )
        else:
            name = f"{'next' if named or groups else 'largest'} {counted(size, ledger.words.item)}"
        groups.append((name, rest[:size]))
        rest = rest[size:]
    return named, groups


def costs(ledger: Ledger) -> Chart:
    words, parts = ledger.words, ledger.by_winner
    kinds = ["Variable", "Fixed", *list(parts)[2:]]
    named, groups = _ranked(ledger, ledger.winners, np.abs(added(parts).astype(float)))
    rows = [
        (name, [total(values[members]) for values in parts.values()])
        for name, members in [(f"All {words.item}s", np.arange(len(ledger.winners))), *named, *groups]
    ]
    bars = _cost_bars(ledger, kinds, rows)
    *others, last = (f"{piece.name} {piece.amount}" for piece in bars[0].pieces)
    note = f"{', '.join(others)} and {last} in all.".capitalize()
    legend = {name: _PART_COLOURS[kind] for name, kind in zip(parts, kinds, strict=True)}
    return Chart(f"Fixed against variable {words.value}", bars, legend, note)


def _cost_bars(ledger: Ledger, kinds: list[str], rows: list[tuple[str, list[Decimal]]]) -> list[Bar]:
    """Negative amounts go left of a line at zero."""
    amounts = np.array([parts for _, parts in rows], float)
    left, right = np.maximum(-amounts, 0).sum(axis=1).max(), np.maximum(amounts, 0).sum(axis=1).max()
    scale = float(left + right) or 1.0
    bars = []
    for (name, parts), widths in zip(rows, amounts / scale, strict=True):
        low = high = zero = float(left) / scale
        pieces = []
        for kind, part, width in zip(kinds, parts, widths, strict=True):
            low += min(width, 0)
            start = low if width < 0 else high
            pieces.append(Piece(kind, ledger.money(part), _PART_COLOURS[kind], start, abs(width)))
            high += max(width, 0)
        bars.append(Bar(name, ledger.money(total(np.array(parts))), pieces, (zero,) if left else ()))
    return bars


def _short(quantity: Decimal) -> str:
    return number(float(f"{quantity:.12g}"))
