"""The two charts as stacked bars, which the page and `Result.plot` each draw."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from coverpack._pricing import total
from coverpack._report.ledger import Ledger
from coverpack._words import counted, is_tender, number

# Paul Tol's muted scheme, which readers with colour blindness can tell apart.
_COLOURS = ("#332288", "#44AA99", "#DDCC77", "#CC6677", "#88CCEE", "#117733", "#882255", "#999933", "#AA4499")
_REST, _VARIABLE, _FIXED = "#C4C9D0", "#3D6A9E", "#E8A33D"
_MOST_BARS, _MOST_NAMED, _MOST_WINNERS = 24, 6, 10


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
    legend = {}
    if len(ledger.winners) <= len(_COLOURS):
        legend = dict(zip(map(problem._item_name, ledger.winners.tolist()), _COLOURS, strict=False))
    limits = [name for name in ("demand", "capacity") if getattr(problem, name) is not None]
    note = f"A dark line marks the {' or the '.join(limits)}."
    if m > _MOST_BARS:
        note += f" These are the first {_MOST_BARS} of {counted(m, words.dimension)}."
    title = "What uses each capacity" if problem.demand is None else "What covers each demand"
    bars = [_coverage_bar(ledger, j, legend) for j in range(min(m, _MOST_BARS))]
    return Chart("Who covers each demand" if is_tender(problem) else title, bars, legend, note)


def _coverage_bar(ledger: Ledger, j: int, legend: dict[str, str]) -> Bar:
    problem, lines = ledger.problem, ledger.lines
    mine = np.flatnonzero((lines.dimension == j) & (lines.quantity > 0))
    mine = mine[np.argsort(-lines.quantity[mine], kind="stable")]
    named = len(mine) if len(mine) <= len(_COLOURS) else _MOST_NAMED
    names = [problem._item_name(i) for i in lines.item[mine[:named]]]
    parts = [
        (name, ledger.quantity[k], legend.get(name, colour))
        for name, k, colour in zip(names, mine, _COLOURS, strict=False)
    ]
    if len(rest := mine[named:]):
        parts.append((counted(len(rest), "other"), total(ledger.quantity[rest]), _REST))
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


def costs(ledger: Ledger) -> Chart:
    """A bar for the whole award, and on a scale of their own the largest winners."""
    words = ledger.words
    variable, fixed = ledger.by_winner
    order = np.argsort(-np.abs(variable.astype(float) + fixed.astype(float)), kind="stable")[:_MOST_WINNERS]
    each = [(ledger.problem._item_name(ledger.winners[k]), variable[k], fixed[k]) for k in order]
    whole = (f"All {words.item}s", total(variable), total(fixed))
    bars = _cost_bars(ledger, [whole, *each])
    note = f"Variable {ledger.money(whole[1])} and fixed {ledger.money(whole[2])} in all."
    if len(variable) > _MOST_WINNERS:
        bars = _cost_bars(ledger, [whole]) + _cost_bars(ledger, each)
        note += f" The largest {_MOST_WINNERS} of {counted(len(variable), words.item)} have their own scale."
    legend = {f"Variable {words.value}": _VARIABLE, f"Fixed {words.value}": _FIXED}
    return Chart(f"Fixed against variable {words.value}", bars, legend, note)


def _cost_bars(ledger: Ledger, rows: list[tuple[str, Decimal, Decimal]]) -> list[Bar]:
    """Negative amounts go left of a line at zero."""
    amounts = np.array([row[1:] for row in rows], float)
    left, right = np.maximum(-amounts, 0).sum(axis=1).max(), np.maximum(amounts, 0).sum(axis=1).max()
    scale = float(left + right) or 1.0
    bars = []
    for (name, *parts), widths in zip(rows, amounts / scale, strict=True):
        low = high = zero = float(left) / scale
        pieces = []
        for kind, colour, part, width in zip(
            ("Variable", "Fixed"), (_VARIABLE, _FIXED), parts, widths, strict=True
        ):
            low += min(width, 0)
            pieces.append(Piece(kind, ledger.money(part), colour, low if width < 0 else high, abs(width)))
            high += max(width, 0)
        bars.append(Bar(name, ledger.money(parts[0] + parts[1]), pieces, (zero,) if left else ()))
    return bars


def _short(quantity: Decimal) -> str:
    return number(float(f"{quantity:.12g}"))
