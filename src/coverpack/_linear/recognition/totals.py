"""Rows that add up quantities or weights. Those that differ only in scale and direction are one dimension."""

import math
from dataclasses import dataclass

import numpy as np

from coverpack._linear.recognition.decimals import FLOAT_NOISE, is_short, snap, whole_multiples
from coverpack._linear.recognition.parsing import LinearModel
from coverpack._model.arguments import Bools, Floats, Integers


@dataclass
class Total:
    """demand <= weights @ x[columns] <= capacity, with positive weights."""

    row: int
    columns: Integers
    weights: Floats
    demand: float = 0
    capacity: float = math.inf


def merge_totals(model: LinearModel, rows: Integers, binary: Bools, noise: Floats) -> list[Total]:
    matrix, totals = model.matrix, []
    by_columns: dict[bytes, list[tuple[Total, float]]] = {}
    for row in rows.tolist():
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        columns, data = matrix.indices[entries], matrix.data[entries]
        sizes, alike = np.abs(data), by_columns.setdefault(columns.tobytes(), [])
        found = (total for total, its in alike if _proportional(sizes, total.weights, max(its, noise[row])))
        if (total := next(found, None)) is None:
            total = Total(row, columns, _weights(sizes, ~binary[columns], noise[row]))
            alike.append((total, noise[row]))
            totals.append(total)
        _limit(total, model, row, data[0] / total.weights[0], noise[row])
    return totals


def _proportional(sizes: Floats, weights: Floats, noise: float) -> bool:
    ratios = sizes / weights
    return bool(np.ptp(ratios) <= 2 * noise * ratios[0])


def _weights(sizes: Floats, quantity: Bools, noise: float) -> Floats:
    """The row's coefficients, scaled so that quantities count 1 each, or else so that they are short."""
    own = sizes[quantity]
    if own.size and np.ptp(own) <= noise * own[0]:
        ratios = snap(sizes / own[0], noise)
        if own[0] == 1 or is_short(ratios, noise).all():
            return ratios
    if noise == FLOAT_NOISE and is_short(snap(sizes), noise).all():
        return snap(sizes)
    whole = whole_multiples(sizes, noise)
    return sizes if whole is None else whole


def _limit(total: Total, model: LinearModel, row: int, scale: float, noise: float) -> None:
    limits = snap(
        np.array([model.row_lower[row], model.row_upper[row]])[:: 1 if scale > 0 else -1] / scale, noise
    )
    if noise > FLOAT_NOISE:
        # Where the noise could not be taken out, it must not decide whether a tight total is met.
        blurred = ~is_short(limits, noise) | ~is_short(total.weights, noise).all()
        limits *= 1 + blurred * np.array([-noise, noise])
    if model.integer[total.columns].all() and (total.weights % 1 == 0).all():
        limits = np.array([np.ceil(limits[0]), np.floor(limits[1])])
    total.demand, total.capacity = max(total.demand, limits[0]), min(total.capacity, limits[1])
