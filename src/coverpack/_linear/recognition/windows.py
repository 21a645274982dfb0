"""Find a model's switches, and the windows that each has in each dimension."""

import math

import numpy as np

from coverpack._linear.recognition.choices import Choices, check_choices, find_choices, with_empty_choices
from coverpack._linear.recognition.decimals import snap
from coverpack._linear.recognition.parsing import Contradiction, LinearModel, misfit, too_large
from coverpack._linear.recognition.ranges import Ranges, find_ranges
from coverpack._linear.recognition.rows import Rows
from coverpack._linear.recognition.structure import Followers, Structure, Switches, Windows, rigid
from coverpack._model.arguments import LARGEST, Bools, Floats, Integers, show

CONSTANT = "objective constant"


def find_structure(model: LinearModel, rows: Rows) -> Structure:
    ranges, objective = find_ranges(model, rows), snap(model.objective)
    windows, fixed = _windows(model, rows, ranges, objective)
    _check_sizes(model, rows, windows)
    size = len(objective)
    idle = np.flatnonzero(~rows.binary & (np.bincount(windows.column + 1, minlength=size + 1)[1:] == 0))
    best = _best_values(model, ranges, idle)
    fixed += np.bincount(ranges.gate[idle], objective[idle] * best, size)

    choices = find_choices(model, rows.counts, windows)
    windows = with_empty_choices(choices, windows, len(rows.totals))
    check_choices(model, choices, windows)
    is_switch = choices.parent == np.arange(len(choices.parent))
    is_switch[:size] &= ranges.gate == np.arange(size)
    for column in idle[~is_switch[ranges.gate[idle]]][:1]:
        raise misfit(model.column(column), "it belongs to a window, but counts in no total")
    windows, required, excluded = _choose(model, choices, ranges, windows, fixed)
    for column in np.flatnonzero(is_switch & required & excluded)[:1]:
        raise Contradiction(f"the limits on {model.column(np.argmax(choices.parent == column))}")

    # A quantity that is in no total and has no binary is a constant.
    alone = idle[ranges.gate[idle] == idle]
    constant = math.fsum([model.constant, *fixed[alone]])
    is_switch[alone] = False
    kept, number = np.flatnonzero(is_switch), np.where(is_switch, np.cumsum(is_switch) - 1, -1)
    fixed = np.append(fixed, np.zeros(len(is_switch) - size))
    switches = Switches(_names(model, choices, kept), snap(fixed[kept]), required[kept], excluded[kept])
    binaries = np.flatnonzero(rows.binary & is_switch[:size])
    return Structure(
        maximise=model.maximise,
        switches=_with_constant(switches, constant),
        windows=windows._replace(switch=number[windows.switch]),
        dimensions=[model.row_names[total.row] for total in rows.totals],
        demand=np.array([total.demand for total in rows.totals], float),
        capacity=np.array([total.capacity for total in rows.totals], float),
        counts=[
            count._replace(members=tuple(number[list(count.members)].tolist())) for count in choices.counts
        ],
        followers=Followers(
            np.append(binaries, idle),
            number[np.append(binaries, ranges.gate[idle])],
            np.append(np.ones(len(binaries)), best),
        ),
        row_names=model.row_names,
        column_names=model.column_names,
    )


def _windows(model: LinearModel, rows: Rows, ranges: Ranges, objective: Floats) -> tuple[Windows, Floats]:
    """A window for each term of each total, whose `switch` is still its gate, and each gate's fixed value."""
    column = np.concatenate([np.zeros(0, int), *(total.columns for total in rows.totals)])
    factor = np.concatenate([np.zeros(0), *(total.weights for total in rows.totals)])
    dimension = np.repeat(np.arange(len(rows.totals)), [len(total.columns) for total in rows.totals])
    binary = rows.binary[column]
    weights = rigid(column[binary], dimension[binary], factor[binary])
    # A quantity that is held at 0 by itself is usually a product that is not on offer, and needs no item.
    absent = (ranges.gate == np.arange(len(objective))) & (ranges.lower == 0) & (ranges.upper == 0)
    kept = ~binary & ~absent[column]
    column, factor, dimension = column[kept], factor[kept], dimension[kept]
    _check_quantities(model, rows, ranges, column, dimension)

    # A binary's weight beside its own quantity, as in "minimum plus output above it", moves that window.
    gate, optional = ranges.gate[column], ranges.optional[column]
    cells = [switch * len(rows.totals) + place for switch, place in ((gate, dimension), weights[:2])]
    _, moved, merged = np.intersect1d(np.where(optional, -1, cells[0]), cells[1], return_indices=True)
    shift = np.zeros(len(column))
    shift[moved] = weights.lower[merged]
    # Only a rigid quantity is in several totals. Its value counts in the first.
    unit = np.zeros(len(column))
    first = np.unique(column, return_index=True)[1]
    unit[first] = snap(objective[column[first]] / factor[first])
    fixed, moved_value = objective * rows.binary, np.bincount(gate, unit * shift, len(objective))
    fixed = snap(fixed - moved_value, size=np.abs(fixed) + np.abs(moved_value))

    lower, upper = (snap(shift + factor * end[column]) for end in (ranges.lower, ranges.upper))
    none = np.full(len(column), -1)
    windows = Windows(gate, dimension, lower, upper, unit, 0 * unit, optional, column, factor, shift, none)
    windows = windows.join(weights.take(np.delete(np.arange(len(weights.switch)), merged)))
    _check_integers(model, rows, windows)
    return windows, fixed


def _check_quantities(
    model: LinearModel, rows: Rows, ranges: Ranges, column: Integers, dimension: Integers
) -> None:
    for k in column[ranges.lower[column] < 0][:1]:
        raise misfit(model.column(k), f"it can be negative, down to {show(ranges.lower[k])}")
    flexible = (ranges.lower < ranges.upper) | ranges.optional
    shared = flexible[column] & (np.bincount(column)[column] > 1)
    if shared.any():
        # The row most likely to be the odd one out has the most such quantities for its length.
        part = np.bincount(dimension, shared, len(rows.totals)) / [
            len(total.columns) for total in rows.totals
        ]
        odd = len(part) - 1 - np.argmax(part[::-1])
        k = column[shared & (dimension == odd)][0]
        other = rows.totals[dimension[(column == k) & (dimension != odd)][0]]
        raise misfit(
            model.row(rows.totals[odd].row), f"{model.column(k)} also counts in {model.row(other.row)}"
        )


def _check_sizes(model: LinearModel, rows: Rows, windows: Windows) -> None:
    for total in rows.totals:
        if total.capacity < 0:
            raise Contradiction(model.row(total.row))
        if (size := max(total.demand, total.capacity if total.capacity < math.inf else 0)) > LARGEST:
            raise too_large(model.row(total.row), size)
    sizes = np.where(windows.upper < math.inf, windows.upper, windows.lower)
    for k in np.flatnonzero(sizes > LARGEST)[:1]:
        raise too_large(
            model.column(np.where(windows.column < 0, windows.switch, windows.column)[k]), sizes[k]
        )


def _check_integers(model: LinearModel, rows: Rows, windows: Windows) -> None:
    """Whole quantities come by themselves if they count 1 each, and all else in their total is whole."""
    flexible = windows.lower < windows.upper
    spoilt = (flexible & (windows.factor != 1)) | ~_whole(windows.lower) | ~_whole(windows.upper)
    limits = np.array([(total.demand, total.capacity) for total in rows.totals]).reshape(-1, 2)
    broken = (np.bincount(windows.dimension, spoilt, len(limits)) > 0) | ~_whole(limits).all(axis=1)
    for k in np.flatnonzero(flexible & model.integer[windows.column] & broken[windows.dimension])[:1]:
        total = model.row(rows.totals[windows.dimension[k]].row)
        cause = f"it is a general integer, and the numbers of {total} would not keep it whole"
        raise misfit(model.column(windows.column[k]), cause)


def _whole(values: Floats) -> Bools:
    return np.equal(values, np.rint(values))


def _best_values(model: LinearModel, ranges: Ranges, idle: Integers) -> Floats:
    """The value that each quantity which counts in no total takes while its gate is on."""
    cost = model.objective[idle] * (-1 if model.maximise else 1)
    lower, upper = ranges.lower[idle], ranges.upper[idle]
    best = np.where(cost > 0, lower, np.where(cost < 0, upper, np.clip(0, lower, upper)))
    for column in idle[np.isinf(best)][:1]:
        raise ValueError(f"{model.column(column)} improves the objective without end, so there is no optimum")
    may_be_zero = ranges.optional[idle] | ((ranges.gate[idle] == idle) & ~ranges.required[idle])
    return np.where(may_be_zero & (cost * best >= 0), 0, best)


def _choose(
    model: LinearModel, choices: Choices, ranges: Ranges, windows: Windows, fixed: Floats
) -> tuple[Windows, Bools, Bools]:
    """Give the windows of dependent binaries to their parents, and find the required and excluded gates."""
    parent, cell, gate = choices.parent, choices.cell, windows.switch
    required, excluded = (np.pad(state, (0, len(parent) - len(state))) for state in ranges[-2:])
    required[choices.always_on] = True
    forced = np.bincount(cell, required)[cell]
    usable = ~excluded & (forced == required)
    needed = choices.needed | (forced > 0)
    child = parent != np.arange(len(parent))
    excluded[parent[child & needed & (np.bincount(cell, usable)[cell] == 0)]] = True
    required[parent[required]] = True

    chosen = child[gate]
    windows = windows._replace(
        switch=parent[gate],
        offset=np.where(chosen, fixed[gate], 0),
        optional=np.where(chosen, ~needed[gate], windows.optional),
        binary=np.where(chosen, gate, -1),
    )
    return windows.take(~chosen | usable[gate]), required, excluded


def _names(model: LinearModel, choices: Choices, kept: Integers) -> list[str]:
    """A switch has its column's name, or that of the row which stands for it."""
    size = len(model.column_names)
    rows = dict(zip(choices.parent[:size].tolist(), choices.row.tolist(), strict=True))
    return [model.column_names[k] if k < size else model.row_names[rows[k]] for k in kept.tolist()]


def _with_constant(switches: Switches, constant: float) -> Switches:
    if not constant and switches.name:
        return switches
    name, fixed, required, excluded = switches
    value = snap(np.array([constant]))
    return Switches(
        [*name, CONSTANT], np.append(fixed, value), np.append(required, True), np.append(excluded, False)
    )
