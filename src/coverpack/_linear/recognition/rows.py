"""Sort a model's rows by their role, whatever their order, scaling and direction."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coverpack._linear.recognition.decimals import row_noise, snap
from coverpack._linear.recognition.parsing import Contradiction, LinearModel, misfit
from coverpack._linear.recognition.totals import Total, merge_totals
from coverpack._model.arguments import Bools, Floats, Integers


class Links(NamedTuple):
    """Rows of one quantity and one binary. `off` and `on` hold the least and the most that each allows."""

    row: Integers
    quantity: Integers
    binary: Integers
    off: Floats
    on: Floats


class Count(NamedTuple):
    """Limits on how many of some binaries are on. While a `parent` is off, none is."""

    row: int
    members: tuple[int, ...]
    least: int
    most: int
    parent: int | None = None


@dataclass(frozen=True)
class Rows:
    """`lower` and `upper` hold for a column always, and include the rows that have it alone."""

    binary: Bools
    lower: Floats
    upper: Floats
    links: Links
    totals: list[Total]
    counts: list[Count]
    noise: float


def sort_rows(model: LinearModel) -> Rows:
    matrix, noise = model.matrix, row_noise(model)
    length = np.diff(matrix.indptr)
    row = np.repeat(np.arange(len(length)), length)
    for empty in np.flatnonzero((length == 0) & ((model.row_lower > 0) | (model.row_upper < 0)))[:1]:
        raise Contradiction(model.row(empty))
    limited = np.isfinite(model.row_lower) | np.isfinite(model.row_upper)
    mixed = np.abs(np.bincount(row, np.sign(matrix.data), len(length))) != length
    alone = limited & (length == 1)

    bounds = _bounds(model, np.flatnonzero(alone), noise)
    binary = model.integer & ~model.semi & (bounds[0] >= 0) & (bounds[1] <= 1)
    quantities = np.bincount(row, ~binary[matrix.indices], len(length))
    link = limited & mixed & (length == 2) & (quantities == 1)
    for other in np.flatnonzero(limited & mixed & (quantities > 0) & ~link)[:1]:
        raise misfit(model.row(other), "its signs differ, and it is not a link of one quantity to one binary")

    first = matrix.indptr[row]
    uneven = np.abs(matrix.data / matrix.data[first] - 1) > noise[row]
    count = (
        limited & (length > 1) & (quantities == 0) & (mixed | (np.bincount(row, uneven, len(length)) == 0))
    )
    total = limited & (length > 1) & ~link & ~count
    # A row of one quantity is its bound, unless the quantity counts nowhere else: then it is a total.
    counted = binary | (np.bincount(matrix.indices[total[row]], minlength=len(binary)) > 0)
    total[row[alone[row] & ~counted[matrix.indices]]] = True
    lower, upper = _bounds(model, np.flatnonzero(alone & ~total), noise)
    return Rows(
        binary=binary,
        lower=lower,
        upper=upper,
        links=_links(model, np.flatnonzero(link), binary, noise),
        totals=merge_totals(model, np.flatnonzero(total), binary, noise),
        counts=_counts(model, np.flatnonzero(count), noise),
        noise=float(noise.max(initial=0)),
    )


def _interval(model: LinearModel, rows: Integers, divisor: Floats, noise: Floats, less: Floats) -> Floats:
    """The least and the most of (the row's activity - less) / divisor, as two rows of an array."""
    limits = np.array([model.row_lower[rows], model.row_upper[rows]])
    ends = snap((limits - less) / divisor, noise[rows], (np.abs(limits) + np.abs(less)) / divisor)
    return np.where(divisor > 0, ends, ends[::-1])


def _bounds(model: LinearModel, rows: Integers, noise: Floats) -> Floats:
    lower, upper = np.where(model.semi, [[-math.inf], [math.inf]], snap(np.array([model.lower, model.upper])))
    entry = model.matrix.indptr[rows]
    least, most = _interval(model, rows, model.matrix.data[entry], noise, np.zeros(len(rows)))
    np.maximum.at(lower, model.matrix.indices[entry], least)
    np.minimum.at(upper, model.matrix.indices[entry], most)
    return np.where(model.integer, [np.ceil(lower), np.floor(upper)], [lower, upper])


def _links(model: LinearModel, rows: Integers, binary: Bools, noise: Floats) -> Links:
    first, columns, data = model.matrix.indptr[rows], model.matrix.indices, model.matrix.data
    quantity, switch = first + binary[columns[first]], first + ~binary[columns[first]]
    off, on = (_interval(model, rows, data[quantity], noise, state * data[switch]) for state in (0, 1))
    return Links(rows, columns[quantity], columns[switch], off, on)


def _counts(model: LinearModel, rows: Integers, noise: Floats) -> list[Count]:
    """Rows of binaries that share a coefficient, but for at most one parent of the other sign."""
    part = model.matrix[rows]
    starts, columns, data = part.indptr.tolist(), part.indices.tolist(), part.data.tolist()
    shapes = [
        _parent_and_members(model, row, columns[start:end], data[start:end], noise[row])
        for row, start, end in zip(rows.tolist(), starts, starts[1:], strict=False)
    ]
    weight, parent_weight = np.array([shape[2:] for shape in shapes]).reshape(-1, 2).T
    off, on = (_interval(model, rows, weight, noise, state * parent_weight).T.tolist() for state in (0, 1))

    merged: dict[tuple[int | None, tuple[int, ...]], Count] = {}
    closing = set()
    for row, (parent, members, *_), if_off, (least, most) in zip(rows.tolist(), shapes, off, on, strict=True):
        if parent is not None and (if_off[0] > 0 or if_off[1] < 0):
            raise misfit(model.row(row), "its signs differ, and it does not hold with all its binaries off")
        if if_off[1] < 1:
            closing.add((parent, members))
        known = merged.get((parent, members), Count(row, members, 0, len(members), parent))
        least, most = min(max(known.least, least), len(members) + 1), max(min(known.most, most), -1)
        merged[parent, members] = known._replace(least=math.ceil(least), most=math.floor(most))
    for key, count in merged.items():
        if count.parent is None and count.least > count.most:
            raise Contradiction(model.row(count.row))
        if count.parent is not None and key not in closing:
            raise misfit(model.row(count.row), "its signs differ, and no binary in it turns the others off")
    return list(merged.values())


def _parent_and_members(
    model: LinearModel, row: int, columns: list[int], data: list[float], noise: float
) -> tuple[int | None, tuple[int, ...], float, float]:
    """The parent, the members, the coefficient that the members share, and the parent's."""
    positive = [k for k, value in enumerate(data) if value > 0]
    negative = [k for k, value in enumerate(data) if value < 0]
    # Of just two binaries, the parent is the one that makes room for the other.
    sides = (negative, positive) if model.row_upper[row] < math.inf else (positive, negative)
    parents, members = sorted(sides, key=len)
    weight = data[members[0]]
    if len(parents) > 1 or any(abs(data[k] / weight - 1) > noise for k in members):
        raise misfit(model.row(row), "its signs differ, and no binary in it turns the others off")
    parent, parent_weight = (columns[parents[0]], data[parents[0]]) if parents else (None, 0.0)
    return parent, tuple(columns[k] for k in members), weight, parent_weight
