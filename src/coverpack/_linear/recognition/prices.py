"""Explain each window's cost as a price, under one kind of discount, plus what its line costs once."""

from dataclasses import dataclass, replace

import numpy as np

from coverpack._linear.recognition.decimals import is_short, is_whole, snap
from coverpack._linear.recognition.gates import free
from coverpack._linear.recognition.groups import best, common, marked
from coverpack._linear.recognition.normal_form import Misfit, NormalForm
from coverpack._linear.recognition.units import Totals
from coverpack._linear.recognition.windows import Windows
from coverpack._model.arguments import Bools, Floats

# A cost is a sum of products, each of which may have been rounded on its way into the model.
_COST_NOISE = 1e-14


@dataclass(frozen=True)
class Prices:
    """By window: its `unit` price, and what its cell costs `once` on top if it is used."""

    unit: Floats
    once: Floats
    incremental: bool = False


def find_prices(windows: Windows, totals: Totals) -> Prices:
    noise = np.maximum(totals.noise[windows.dimension], _COST_NOISE)
    if not windows.offset.any():
        return Prices(windows.unit, windows.offset)
    size = np.abs(windows.offset) + np.abs(windows.unit * windows.shift)
    windows = replace(windows, offset=snap(windows.offset, noise, size))
    prices, wrong = _explain(windows, noise, incremental=False)
    if wrong.any():
        sliced, also_wrong = _explain(windows, noise, incremental=True)
        if also_wrong.sum() < wrong.sum():
            prices, wrong = sliced, also_wrong
    free(windows.line[wrong])
    return prices


def _explain(windows: Windows, noise: Floats, incremental: bool) -> tuple[Prices, Bools]:
    """The prices, and the windows of the cells that they do not fit.

    A price applies from an anchor on: from 0, or under incremental discounts from the window before.
    """
    cell, first, lower, count = windows.cell, windows.first, windows.lower, len(windows.cell)
    has_price = windows.flexible | (windows.line < 0)
    cost = windows.offset + windows.unit * lower
    speaks = has_price & (first | (not incremental))
    speaker = best(cell[speaks], -lower[speaks], np.flatnonzero(speaks), count)[cell]
    once = np.where(speaker >= 0, windows.offset[speaker], 0)
    # A lot whose price for a unit would be an endless decimal is paid for as a line.
    is_lot = ~has_price & (np.bincount(cell)[cell] == 1) & ((cost >= 0) | ~windows.optional)
    once = np.where(
        is_lot & ~((lower > 0) & is_short(snap(cost / lower, noise), noise)), snap(cost, noise), once
    )

    follows = ~first & incremental
    start = np.where(follows, np.roll(windows.upper, 1), 0)
    before = np.where(follows, np.roll(windows.offset + windows.unit * windows.upper, 1), once)
    size = np.abs(windows.offset) + np.abs(windows.unit * lower) + np.abs(before)
    extra = snap(cost - before, noise, size)
    unit = np.where(has_price | (lower <= start), windows.unit, snap(extra / (lower - start), noise))
    wrong = ~(np.abs(extra - unit * (lower - start)) <= 4 * noise * size) | (lower < start)
    wrong |= windows.optional & (once < 0)
    return Prices(unit, once, incremental), marked(cell[wrong], count)[cell]


def find_packs(form: NormalForm, windows: Windows, totals: Totals) -> Floats:
    """For each window, the multiple that its cell's quantity must be, or 0.

    Integers that count 1 each, in a dimension of whole numbers, come out whole by themselves.
    """
    cell, count, own = windows.cell, len(windows.cell), windows.dimension
    is_integer = (
        (windows.column >= 0) & form.integer[windows.column] & (windows.flexible | ~form.binary[windows.item])
    )
    if not is_integer.any():
        return np.zeros(count)
    is_loose = windows.flexible & ~is_integer
    pack = common(cell[is_integer], windows.factor[is_integer], count, totals.noise.max())[cell]
    is_packed = marked(cell[is_integer], count)[cell]
    wrong = is_packed & (
        is_loose | ~is_whole(snap(np.where(is_integer, windows.shift, windows.lower) / pack))
    )
    free(windows.line[marked(cell[wrong], count)[cell] & (windows.line >= 0)])
    for column in windows.column[wrong][:1]:
        raise Misfit(form.column(column), "it is an integer whose steps do not start from 0")
    odd = ~is_whole(windows.lower) | ~is_whole(windows.upper) | (is_packed & ~is_whole(pack))
    is_plain = ~marked(own[odd], len(totals.demand)) & is_whole(totals.demand) & is_whole(totals.capacity)
    return np.where(is_packed & ~((pack == 1) & is_plain[own]), pack, 0)
