"""Read the rows that lie within one cell: they give its windows' ends, and say if one must be used."""

from dataclasses import dataclass

import numpy as np

from coverpack._linear.model import as_bounds
from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.dimensions import Dimensions, line_counts
from coverpack._linear.recognition.gates import Items, drop, free
from coverpack._linear.recognition.groups import common, marked
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._model.arguments import Bools, Floats, Integers


@dataclass
class Ranges:
    """By column, but for `used`, which marks the rows that need no further place in the problem.

    While its gate is on, a quantity lies in [lower, upper], times the gate if that is a count. `needed` lines
    are those of a cell that uses one whenever its item is on. `required` and `excluded` are said of items.
    """

    lower: Floats
    upper: Floats
    needed: Bools
    required: Bools
    excluded: Bools
    used: Bools


def find_ranges(form: NormalForm, items: Items, dimensions: Dimensions, owner: Integers) -> Ranges:
    count, gate = len(items.gate), items.gate
    used = marked(dimensions.rows[dimensions.rows >= 0], len(owner))
    fails_at_zero = ((form.row_lower > 0) | (form.row_upper < 0)) & ~used
    required = marked(np.append(items.item[form.lower > 0], owner[fails_at_zero & (owner >= 0)]), count)
    required |= items.is_quantity & (gate < 0)
    ranges = Ranges(
        form.lower.copy(),
        form.upper.copy(),
        np.zeros(count, bool),
        required,
        (form.upper == 0) & ~items.is_quantity,
        used,
    )
    if (gate < 0).all():
        return ranges
    is_counted = (gate >= 0) & ~form.binary[gate]
    ranges.upper[is_counted] = np.inf
    forced = _read_links(form, items, ranges)
    _check_counted(form, items, ranges, np.flatnonzero(is_counted))
    whole = form.integer & ~is_counted
    ranges.lower = np.where(whole, np.ceil(ranges.lower), ranges.lower)
    ranges.upper = as_bounds(np.where(whole, np.floor(ranges.upper), ranges.upper))

    empty = np.flatnonzero(ranges.lower > ranges.upper * (1 + 2 * form.blur * ~whole))
    ranges.excluded[np.where(items.is_quantity & (gate >= 0), gate, np.arange(count))[empty]] = True
    drop(np.flatnonzero(ranges.excluded & items.is_line))
    ranges.upper = np.maximum(ranges.lower, ranges.upper)
    if items.is_line.any():
        _read_choices(form, items, dimensions, owner, ranges, forced)
    return ranges


def _read_links(form: NormalForm, items: Items, ranges: Ranges) -> Integers:
    """Rows of a quantity and its gate or switch. Gives the lines that are on whenever their switch is."""
    matrix = form.matrix
    first = matrix.indptr[:-1][(matrix.lengths == 2) & ~ranges.used]
    is_first = items.is_quantity[matrix.indices[first]]
    own, other = first + ~is_first, first + is_first
    rows, column, switch = matrix.rows[own], matrix.indices[own], matrix.indices[other]
    is_link = items.is_quantity[column] & (items.gate[column] >= 0)
    is_link &= (switch == items.gate[column]) | (switch == items.item[column])
    limits = np.array([form.row_lower[rows], form.row_upper[rows]])
    is_link &= form.binary[switch] | ((limits == 0) | np.isinf(limits)).all(axis=0)
    own, other, rows, column, switch = (part[is_link] for part in (own, other, rows, column, switch))
    lower, upper = form.limits_over(rows, matrix.data[own], matrix.data[other])
    np.maximum.at(ranges.lower, column, lower)
    np.minimum.at(ranges.upper, column, upper)
    ranges.used[rows] = True

    of_line = items.is_line[switch]
    never_zero = np.where(
        of_line, (form.row_lower[rows] > 0) | (form.row_upper[rows] < 0), (lower > 0) | (upper < 0)
    )
    forced = items.line[np.append(column[never_zero], np.flatnonzero(form.lower > 0))]
    return forced[forced >= 0]


def _check_counted(form: NormalForm, items: Items, ranges: Ranges, columns: Integers) -> None:
    """A window grows with its count, so the quantity's own bounds must follow from it."""
    gate = items.gate[columns]
    reach = snap(np.where(ranges.upper[columns] > 0, ranges.upper[columns] * form.upper[gate], 0))
    reach = np.where(form.integer[columns], np.floor(reach), reach * (1 - 2 * form.blur))
    free(columns[(reach > form.upper[columns]) | (form.lower[columns] > 0)])


def _read_choices(
    form: NormalForm, items: Items, dimensions: Dimensions, owner: Integers, ranges: Ranges, forced: Integers
) -> None:
    """A row that counts all the lines of one cell, and allows one, only says whether one is needed."""
    matrix, lines = form.matrix, np.flatnonzero(items.is_line)
    place = items.item[lines] * len(dimensions.rows) + dimensions.home[items.window[lines]]
    cell = np.zeros(len(items.gate), np.int64)
    _, cell[lines], sizes = np.unique(place, return_inverse=True, return_counts=True)
    # A cell cannot be told which of several windows to use.
    free(forced[sizes[cell[forced]] > 1])

    rows, fewest, at_most = line_counts(form, items, owner)
    part = matrix.take(marked(rows, len(owner))[matrix.rows] & items.is_line[matrix.indices])
    own = np.nan_to_num(common(part.rows, cell[part.indices].astype(float), len(owner)), nan=-1).astype(int)[
        rows
    ]
    fits = (
        (own >= 0) & (part.lengths[rows] == sizes[own]) & (fewest <= 1) & (at_most >= 1) & ~ranges.used[rows]
    )
    ranges.used[rows[fits]] = True
    ranges.needed[lines] = marked(np.append(own[fits & (fewest == 1)], cell[forced]), len(sizes))[cell[lines]]
