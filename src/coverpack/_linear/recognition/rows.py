"""Bring rows to one form, whatever their scale, direction and repetition, and drop those that say nothing.

These are the first steps of any MIP presolve; see Achterberg and others, "Presolve reductions in mixed
integer programming" (2020).
"""

import numpy as np

from coverpack._linear.model import Matrix
from coverpack._linear.recognition.decimals import FLOAT_NOISE, is_short, is_whole, snap, whole_units
from coverpack._linear.recognition.groups import common, least, marked, runs
from coverpack._linear.recognition.normal_form import Contradiction, NormalForm
from coverpack._model.arguments import Bools, Floats

_CLEARLY = 1e-9


def unscale(form: NormalForm) -> None:
    """Divide rows with long numbers so that integer columns have whole coefficients, or continuous ones 1."""
    noisy, matrix, count = form.noise > FLOAT_NOISE, form.matrix, len(form.noise)
    if not noisy.any():
        return
    part = matrix.take(noisy[matrix.rows])
    continuous = ~form.integer[part.indices]
    mixed = marked(part.rows[continuous], count)
    pure = ~mixed[part.rows]
    unit = np.where(
        mixed,
        common(part.rows[continuous], np.abs(part.data[continuous]), count, form.noise),
        whole_units(part.rows[pure], part.data[pure], form.noise),
    )
    data = snap(matrix.data / unit[matrix.rows], form.noise[matrix.rows])
    lower, upper = (snap(limits / unit, form.noise) for limits in (form.row_lower, form.row_upper))
    clean = noisy & (matrix.row_sums(~is_short(data, form.noise[matrix.rows])) == 0)
    clean &= ~mixed | (is_short(lower, form.noise) & is_short(upper, form.noise))
    form.matrix = Matrix(
        matrix.rows, matrix.indices, np.where(clean[matrix.rows], data, matrix.data), matrix.shape
    )
    form.row_lower[clean], form.row_upper[clean], form.noise[clean] = lower[clean], upper[clean], FLOAT_NOISE
    form.blur = form.noise.max()


def to_bounds(form: NormalForm) -> None:
    """A row of one column is its bound."""
    matrix = form.matrix
    alone = matrix.take(matrix.lengths[matrix.rows] == 1)
    if len(alone.rows):
        lower, upper = form.limits_over(alone.rows, alone.data)
        np.maximum.at(form.lower, alone.indices, lower)
        np.minimum.at(form.upper, alone.indices, upper)
        form.bounded_by[alone.indices] = alone.rows
        form.drop_rows(matrix.lengths == 1)
    form.lower = np.where(form.integer, np.ceil(form.lower), form.lower)
    form.upper = np.where(form.integer, np.floor(form.upper), form.upper)
    for column in np.flatnonzero(_crossed(form.lower, form.upper, np.where(form.integer, 0.0, form.blur)))[
        :1
    ]:
        raise Contradiction(f"the limits on {form.column(column)}")
    form.upper = np.maximum(form.lower, form.upper)


def _crossed(lower: Floats, upper: Floats, noise: Floats) -> Bools:
    crossed: Bools = (lower == np.inf) | (upper == -np.inf) | (lower - upper > 2 * noise * np.abs(lower))
    return crossed


def direction_keys(matrix: Matrix) -> Floats:
    """A hash of each row that a factor changes only by rounding."""
    code = (np.sin(np.arange(1, matrix.shape[1] + 1)) * 1e4 % 1 + 1)[matrix.indices]
    return matrix.row_sums(code * (1 + np.arctan(matrix.data / _leading(matrix)[matrix.rows]) / 4))


def _leading(matrix: Matrix) -> Floats:
    return matrix.data.take(matrix.indptr[:-1], mode="clip")


def merge_parallel(form: NormalForm) -> None:
    """Rows that differ only by a factor become the first of them. A hash finds them, and entries confirm."""
    matrix = form.matrix
    rows = np.flatnonzero(matrix.lengths > 1)
    if len(rows) < 2:
        return
    key = direction_keys(matrix)
    rows = rows[np.argsort(key[rows])]
    alike = (np.diff(key[rows]) <= 1e-9 * key[rows[1:]]) & (np.diff(matrix.lengths[rows]) == 0)
    if not alike.any():
        return
    run = np.cumsum(np.append(True, ~alike))
    keeper = least(run, rows, run[-1] + 1)[run].astype(int)
    rows, keeper = rows[rows != keeper], keeper[rows != keeper]
    first = _leading(matrix)
    ratios = matrix.data / first[matrix.rows]
    own, other = (runs(matrix.indptr[side], matrix.lengths[side]) for side in (rows, keeper))
    noise = form.noise[matrix.rows[own]] + form.noise[matrix.rows[other]]
    differs = np.abs(ratios[own] / ratios[other] - 1) > noise
    differs |= matrix.indices[own] != matrix.indices[other]
    same = ~marked(matrix.rows[own[differs]], len(key))[rows]
    rows, keeper = rows[same], keeper[same]
    np.maximum.at(form.noise, keeper, form.noise[rows])
    form.noise[rows] = form.noise[keeper]
    lower, upper = form.limits_over(rows, first[rows] / first[keeper])
    np.maximum.at(form.row_lower, keeper, lower)
    np.minimum.at(form.row_upper, keeper, upper)
    form.drop_rows(marked(rows, len(key)))


def round_limits(form: NormalForm) -> None:
    """A sum of integers is a multiple of a coefficient that they share, and whole if all of theirs are."""
    matrix, count = form.matrix, len(form.noise)
    part = matrix.take(~matrix.rows_with(~form.integer)[matrix.rows])
    step = common(part.rows, np.abs(part.data), count, form.noise)
    step[np.isnan(step) & ~marked(part.rows[~is_whole(part.data)], count)] = 1
    rows = np.flatnonzero(~np.isnan(step) & (part.lengths > 0))
    lower, upper = form.limits_over(rows, step[rows])
    form.row_lower[rows], form.row_upper[rows] = snap(
        np.array([np.ceil(lower), np.floor(upper)]) * step[rows]
    )
    for row in np.flatnonzero(_crossed(form.row_lower, form.row_upper, form.noise))[:1]:
        raise Contradiction(form.row(row))
    form.row_upper = np.maximum(form.row_lower, form.row_upper)


def activity(matrix: Matrix, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    """The least and the most of each row's sum, given the range of each entry's column."""
    ends = matrix.data * lower, matrix.data * upper
    return matrix.row_sums(np.minimum(*ends)), matrix.row_sums(np.maximum(*ends))


def drop_idle(form: NormalForm) -> None:
    """Drop rows that always hold, but for totals of quantities, which need a dimension to be in."""
    matrix, binary = form.matrix, form.binary
    # A binary that is fixed keeps its rows, and so its place in the problem.
    lower, upper = np.where(binary, 0, form.lower), np.where(binary, 1, form.upper)
    low, high = activity(matrix, lower[matrix.indices], upper[matrix.indices])
    impossible = (low > form.row_upper) | (form.row_lower > high)
    if impossible.any():
        margin = _CLEARLY * matrix.row_sums(np.abs(matrix.data))
        impossible = low - form.row_upper > margin + _CLEARLY * np.abs(low)
        impossible |= form.row_lower - high > margin + _CLEARLY * np.abs(high)
    for row in np.flatnonzero(impossible)[:1]:
        raise Contradiction(form.row(row))
    is_total = ~matrix.is_mixed & matrix.rows_with(~binary)
    is_total &= np.isfinite(form.row_lower) | np.isfinite(form.row_upper)
    form.drop_rows((low >= form.row_lower) & (high <= form.row_upper) & ~is_total & (matrix.lengths > 0))
