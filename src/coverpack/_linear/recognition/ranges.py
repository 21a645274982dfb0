"""Which binary turns each quantity on, and the range that the quantity then has."""

import math
from typing import NamedTuple

import numpy as np

from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.parsing import LinearModel, misfit
from coverpack._linear.recognition.rows import Rows
from coverpack._model.arguments import Bools, Floats, Integers


class Ranges(NamedTuple):
    """By column. A binary, and a quantity that has none, is its own `gate`.

    A column lies in [lower, upper] while its gate is on, or may then be 0 if `optional`. It is 0 otherwise.
    `required` and `excluded` are said of gates.
    """

    gate: Integers
    lower: Floats
    upper: Floats
    optional: Bools
    required: Bools
    excluded: Bools


def find_ranges(model: LinearModel, rows: Rows) -> Ranges:
    links, own = rows.links, np.arange(len(rows.binary))
    gate = own.copy()
    gate[links.quantity] = links.binary
    for k in np.flatnonzero(gate[links.quantity] != links.binary)[:1]:
        other = model.column(gate[links.quantity[k]])
        raise misfit(model.row(links.row[k]), f"{model.column(links.quantity[k])} is also linked to {other}")
    linked = gate != own
    off, on = (_within(model, rows, ends) for ends in (links.off, links.on))
    zero_if_off, zero_if_on = ((least <= 0) & (most >= 0) for least, most in (off, on))

    lower, upper = on
    semi = np.where(model.semi, snap(np.array([model.lower, model.upper])), [[-math.inf], [math.inf]])
    lower, upper = np.maximum(lower, semi[0]), np.minimum(upper, semi[1])
    lower, upper = np.where(model.integer, [np.ceil(lower), np.floor(upper)], [lower, upper])
    upper = np.where((lower > upper) & (lower <= upper * (1 + 2 * rows.noise)), lower, upper)
    optional = model.semi & linked & zero_if_on
    empty = lower > upper

    required = np.where(rows.binary | model.semi, ~zero_if_off, ~linked & ~(zero_if_off & (lower == 0)))
    excluded = np.where(rows.binary, (lower > 1) | (upper < 1), empty & ~optional)
    required, excluded = (
        np.bincount(gate, state, len(gate)) > 0 for state in (required | (linked & ~zero_if_off), excluded)
    )
    # A semi-continuous column keeps to its own range, even where a link would let it go below 0.
    least_off = np.where(model.semi, np.maximum(off[0], np.minimum(semi[0], 0)), off[0])
    leaks = linked & (off[0] <= off[1]) & ((least_off < 0) | (off[1] > 0))
    for column in np.flatnonzero(leaks & (rows.lower[gate] < 1))[:1]:
        row = links.row[np.argmax(links.quantity == column)]
        cause = f"nothing keeps {model.column(column)} at 0 while {model.column(gate[column])} is off"
        raise misfit(model.row(row), cause)
    lower, upper = np.where(rows.binary, 1, np.where(empty, 0, [lower, upper]))
    return Ranges(gate, lower, upper, optional & ~empty, required, excluded)


def _within(model: LinearModel, rows: Rows, ends: Floats) -> Floats:
    """Each column's bounds, narrowed by one state of its links."""
    lower, upper = rows.lower.copy(), rows.upper.copy()
    np.maximum.at(lower, rows.links.quantity, ends[0])
    np.minimum.at(upper, rows.links.quantity, ends[1])
    return np.where(model.integer, [np.ceil(lower), np.floor(upper)], [lower, upper])
