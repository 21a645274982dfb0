"""Rewrite the other usual spellings of price breaks as a choice of one line below a switch."""

import numpy as np

from coverpack._linear.recognition.groups import best, common, least, marked, most
from coverpack._linear.recognition.normal_form import NormalForm
from coverpack._model.arguments import Floats, Integers


def adopt_choices(form: NormalForm, gate: Integers) -> bool:
    """Binaries that exclude each other, and open quantities in one total, get a switch that is always on."""
    matrix, count, binary = form.matrix, len(gate), form.binary
    gated = np.flatnonzero(gate >= 0)
    is_bare = binary & (gate < 0) & (np.bincount(gate[gated], minlength=count) == 1)
    is_bare[gate[gated[binary[gated]]]] = False
    is_choice = ~matrix.rows_with(~is_bare) & (matrix.lengths > 1)
    if not is_choice.any():
        return False
    total = np.full(count, np.nan)
    total[gate[gated]] = best(matrix.indices, matrix.lengths[matrix.rows], matrix.rows, count)[gated]
    part = matrix.take(is_choice[matrix.rows])
    weight = common(part.rows, part.data, len(is_choice), form.noise)
    is_shared = part.row_sums(np.bincount(part.indices, minlength=count)[part.indices] > 1) > 0
    rows = np.flatnonzero(
        ~np.isnan(weight + common(part.rows, total[part.indices], len(weight))) & ~is_shared
    )
    fewest, at_most = form.limits_over(rows, weight[rows])
    rows, fewest = rows[at_most == 1], fewest[at_most == 1]
    if not len(rows):
        return False
    form.add_entries(rows, form.add_binaries(matrix.indices[matrix.indptr[rows]], lower=1), -weight[rows])
    slack = np.where(fewest < 1, -np.inf * weight[rows], 0)
    form.row_lower[rows], form.row_upper[rows] = np.minimum(slack, 0), np.maximum(slack, 0)
    return True


def unstack_slices(form: NormalForm, gate: Integers) -> bool:
    """Turn "fill this slice before the next opens" into "choose the last slice that is used".

    With slice <= size * opened and slice >= size * next, write slice = rest + size * next and
    opened = last + next. Then rest <= size * last, and the binaries `last` add up to the first gate.
    """
    slices, following, lower, size, links = _slices(form, gate)
    if not len(slices):
        return False
    count, opener = len(gate), gate[slices]
    is_inner = marked(following, count)[opener] & (np.bincount(opener, minlength=count)[opener] == 1)
    slice_of = np.full(count, -1)
    slice_of[opener[is_inner]] = np.flatnonzero(is_inner)
    levels = [np.flatnonzero(~is_inner)]
    while len(after := slice_of[following[levels[-1]]]) and (after >= 0).any():
        levels.append(after[after >= 0])
    if sum(map(len, levels)) < len(slices):  # they open each other in a circle
        return False

    form.drop_rows(marked(links, len(form.noise)))
    heads, ones = form.add_binaries(opener[~is_inner]), np.ones(len(levels[0]))
    form.add_links(heads, opener[~is_inner], ones, ones)
    opener[~is_inner] = heads
    _split_off(form, slices, following, size)
    for level in levels:
        _split_off(form, opener[level], following[level], np.ones(len(level)))
    form.add_links(slices, opener, lower, size)
    return True


def _split_off(form: NormalForm, columns: Integers, parts: Integers, weights: Floats) -> None:
    terms = np.tile(columns, 2), np.append(columns, parts), np.append(np.ones(len(columns)), weights)
    form.substitute(columns, np.zeros(len(columns)), *terms)


def _slices(form: NormalForm, gate: Integers) -> tuple[Integers, Integers, Floats, Floats, Integers]:
    """Each slice, the binary that needs it full, its least and its size, and all the rows that say so."""
    matrix, count, binary = form.matrix, len(gate), form.binary
    is_link = (matrix.lengths == 2) & (matrix.row_sums(binary[matrix.indices]) == 1)
    first = matrix.indptr[:-1][is_link]
    own, other = first + binary[matrix.indices[first]], first + ~binary[matrix.indices[first]]
    rows, column, switch = matrix.rows[own], matrix.indices[own], matrix.indices[other]
    is_own = switch == gate[column]
    if is_own.all():
        return first[:0], first[:0], np.zeros(0), np.zeros(0), first[:0]
    off_lower, off_upper = form.limits_over(rows, matrix.data[own])
    on_lower, on_upper = form.limits_over(rows, matrix.data[own], matrix.data[other])
    lower = np.maximum(most(column[is_own], on_lower[is_own], count), 0)
    size = np.minimum(least(column[is_own], on_upper[is_own], count), form.upper)
    fills = (
        ~is_own & (on_lower == size[column]) & (off_upper == np.inf) & marked(gate[gate >= 0], count)[switch]
    )
    fills &= np.bincount(switch[fills], minlength=count)[switch] == 1
    is_slice = (np.bincount(column[fills], minlength=count) == 1) & (gate >= 0) & binary[gate]
    is_slice &= (
        (form.lower == 0) & (form.lower[gate] == 0) & (form.upper[gate] == 1) & (lower <= size) & (size > 0)
    )
    is_slice &= ~form.integer | (size % 1 == 0)
    is_slice &= marked(column[is_own & (off_upper == 0)], count)
    is_slice[column[(is_own | fills) & ((off_lower > 0) | (off_upper < 0))]] = False
    fills &= is_slice[column]
    slices = column[fills]
    return slices, switch[fills], lower[slices], size[slices], rows[(is_own | fills) & is_slice[column]]
