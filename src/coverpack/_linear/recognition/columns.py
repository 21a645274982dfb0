"""Remove the columns that others determine, and make the rest start at 0 and add to their totals.

Each step is a substitution that `NormalForm.restore` undoes, or a bound that some optimum keeps.
"""

import numpy as np

from coverpack._linear.model import INFINITE, Matrix
from coverpack._linear.recognition.decimals import difference, is_whole, snap
from coverpack._linear.recognition.groups import best, common, least, marked, most
from coverpack._linear.recognition.normal_form import Contradiction, Misfit, NormalForm
from coverpack._linear.recognition.rows import activity
from coverpack._model.arguments import Bools, Floats, Integers

_MOST_FILL = 4


def remove_constants(form: NormalForm) -> bool:
    """Take out the quantities that are fixed or in no row. A binary stays, as an item."""
    unused = ~marked(form.matrix.indices, len(form.cost))
    columns = np.flatnonzero(form.live & ~form.binary & (unused | (form.lower == form.upper)))
    if not len(columns):
        return False
    cost, lower, upper = form.cost[columns], form.lower[columns], form.upper[columns]
    values = np.where(cost > 0, lower, np.where(cost < 0, upper, np.clip(0, lower, upper)))
    for column in columns[np.isinf(values)][:1]:
        raise Misfit(form.column(column), "it improves the objective without end")
    form.fix(columns, values)
    return True


def remove_defined(form: NormalForm) -> bool:
    """Substitute columns that an equation defines. The equation goes on to hold the column's bounds."""
    pivots = _pivots(form)
    if not len(pivots):
        return False
    matrix, count = form.matrix, len(form.noise)
    rows, columns, pivot = matrix.rows[pivots], matrix.indices[pivots], matrix.data[pivots]
    position = np.full(count, -1)
    position[rows] = np.arange(len(rows))
    others = matrix.take((position[matrix.rows] >= 0) & ~marked(pivots, len(matrix.data)))
    own, noise, side = position[others.rows], form.noise[rows], form.row_lower[rows]
    offsets, weights = snap(side / pivot, noise), snap(-others.data / pivot[own], noise[own])

    ends = [difference(side, pivot * bound[columns], noise) for bound in (form.lower, form.upper)]
    form.row_lower[rows], form.row_upper[rows] = np.minimum(*ends), np.maximum(*ends)
    form.matrix = matrix.take(~marked(pivots, len(matrix.data)))
    np.maximum.at(form.noise, matrix.rows, most(columns, noise, len(form.cost))[matrix.indices])
    form.substitute(columns, offsets, columns[own], others.indices, weights)
    form.live[columns], form.lower[columns], form.upper[columns] = False, 0, 0
    return True


def _pivots(form: NormalForm) -> Integers:
    """Entries of equations whose column reads as the result, or is a slack. None is in another's row."""
    matrix, count, binary = form.matrix, len(form.noise), form.binary
    entries = np.flatnonzero((form.row_lower == form.row_upper)[matrix.rows])
    if not len(entries):
        return entries
    part, uses = matrix.take(entries), np.bincount(matrix.indices, minlength=len(form.cost))
    rows, columns, length = part.rows, part.indices, part.lengths[part.rows]
    is_alone = part.balance[rows] * np.sign(part.data) == 2 - length
    is_slack = (uses[columns] == 1) & (form.cost[columns] == 0)
    is_free = np.isinf(form.lower[columns]) & np.isinf(form.upper[columns])
    is_result = is_alone | is_free | ((uses[columns] == 1) & part.is_mixed[rows])
    is_window = (length == 2) & (part.row_sums(binary[columns])[rows] == 1) & (uses[columns] == 2)
    is_window &= not (form.integer & ~binary).any()  # beside a quantity, counts would be read as packs
    is_copy = (length == 2) & (uses[columns] == 1) & ~part.rows_with(~binary)[rows]
    fits = (~binary[columns] | is_copy) & (length > 1) & (is_result | is_slack) & ~(is_window & is_alone)
    fits &= (uses[columns] - 1) * length <= _MOST_FILL * (uses[columns] + length)
    sizes = np.abs(part.data)
    fits &= ~form.integer[columns] | (sizes <= least(rows, sizes, count)[rows] * (1 + 2 * form.noise[rows]))
    score = (
        1 / uses[columns]
        + 2 * is_alone
        + 3 * is_slack
        + 6 * is_free
        + 12 * ~form.integer[columns]
        - 1e-3 * np.arctan(sizes)
    )
    pivot = best(rows[fits], score[fits], entries[fits], count)

    # An integer may go only if the others keep it whole.
    size, noise = matrix.data[pivot], form.noise
    keeps_whole = form.integer[columns] & is_whole(snap(part.data / size[rows], noise[rows]))
    stays_whole = (part.row_sums(~keeps_whole) == 0) & is_whole(snap(form.row_lower / size, noise))
    pivot[form.integer[matrix.indices[pivot]] & ~stays_whole] = -1

    chosen = np.flatnonzero(pivot >= 0)
    defined_in = least(matrix.indices[pivot[chosen]], chosen, len(form.cost))[columns]
    clash = (pivot[rows] >= 0) & np.isfinite(defined_in) & (defined_in != rows)
    pivot[np.maximum(rows[clash], defined_in[clash].astype(int))] = -1
    return pivot[pivot >= 0]


def remove_indicators(form: NormalForm) -> None:
    """Take out binaries that cost nothing, and only say whether a count that has other rows is above 0."""
    matrix, count = form.matrix, len(form.cost)
    uses, is_count = np.bincount(matrix.indices, minlength=count), form.integer & (form.upper > 1)
    is_idle = form.binary & (form.lower < form.upper) & (uses == 2) & (form.cost == 0)
    if not (is_count.any() and is_idle.any()):
        return
    own = np.flatnonzero(is_idle[matrix.indices] & (matrix.lengths[matrix.rows] == 2))
    rows, switch = matrix.rows[own], matrix.indices[own]
    other = 2 * matrix.indptr[rows] + 1 - own
    column = matrix.indices[other]
    off_lower, off_upper = form.limits_over(rows, matrix.data[other])
    lower, upper = form.limits_over(rows, matrix.data[other], matrix.data[own])
    fits = (is_count & (form.lower == 0) & (uses > 3))[column] & (off_lower <= 0) & (off_upper >= 0)
    fits &= (lower <= 1) & (upper >= 1)
    counted = common(switch, column.astype(float), count)
    is_idle = (np.bincount(switch[fits], minlength=count) == 2) & ~np.isnan(counted)
    is_idle &= least(switch, off_upper, count) < 1
    if not is_idle.any():
        return
    kept = is_idle[switch]
    np.minimum.at(form.upper, column[kept], np.floor(upper[kept]))
    form.drop_rows(marked(rows[kept], len(form.noise)))
    form.indicate(np.flatnonzero(is_idle), counted[is_idle].astype(int))


def start_at_zero(form: NormalForm) -> None:
    """Count each column that can be negative from its lower bound up, or else from its upper bound down."""
    if (form.lower >= 0).all():
        return
    implied = _floor(form)
    form.lower = np.where((form.lower < 0) & (implied >= 0), 0, form.lower)
    form.lower = np.where(form.lower == -np.inf, np.floor(implied), form.lower)
    for column in np.flatnonzero(form.lower > form.upper)[:1]:
        raise Contradiction(f"the limits on {form.column(column)}")
    columns = np.flatnonzero(form.lower < 0)
    for column in columns[np.isinf(form.lower[columns]) & np.isinf(form.upper[columns])][:1]:
        raise Misfit(form.column(column), "it has no bound, and no equation defines it")
    _count_from(form, columns, np.isinf(form.lower[columns]))


def _floor(form: NormalForm) -> Floats:
    """The lower bounds that single rows imply, as x >= 20 y does."""
    matrix, bounds = form.matrix, np.array([form.lower, form.upper])[:, form.matrix.indices]
    found = np.full(len(form.cost), -np.inf)
    for sign, limit in ((1, form.row_lower), (-1, -form.row_upper)):
        data = sign * matrix.data
        terms = (data * bounds).max(axis=0)
        is_endless = np.isinf(terms)
        terms[is_endless] = 0
        is_bounded = (data > 0) & (matrix.row_sums(is_endless)[matrix.rows] == is_endless)
        others = matrix.row_sums(terms)[matrix.rows] - terms
        floor = (difference(limit[matrix.rows], others, form.noise[matrix.rows]) / data)[is_bounded]
        np.maximum.at(found, matrix.indices[is_bounded], floor)
    return found


def _count_from(form: NormalForm, columns: Integers, downwards: Bools) -> None:
    if len(columns):
        lower, upper = form.lower[columns], form.upper[columns]
        form.substitute(columns, np.where(downwards, upper, lower), columns, columns, 1 - 2.0 * downwards)
        form.lower[columns], form.upper[columns] = 0, difference(upper, lower)


def tighten(form: NormalForm) -> None:
    """Use implied bounds to find binaries, to drop big-M rows, and to turn round what relaxes a limit.

    Overtime that adds to a capacity becomes overtime that is left unused, which takes from a larger one.
    """
    matrix, binary = form.matrix, form.binary
    if binary.all():
        return
    long = matrix.take((matrix.is_mixed & (matrix.lengths > 2))[matrix.rows])
    relaxing, summed = _relaxing(form, long), _summed_links(form, long)
    counts = form.integer & (form.upper == np.inf)
    if not (len(relaxing) or summed.any() or counts.any()):
        return
    reach = _reach(form)
    terms = matrix.take(summed[matrix.rows])
    is_gate = np.sign(terms.data) * terms.balance[terms.rows] < 0
    low, high = activity(terms, np.where(is_gate, 1, 0.0), np.where(is_gate, 1, reach[terms.indices]))
    is_loose = (low >= form.row_lower) & (high <= form.row_upper)
    relaxing = relaxing[np.isfinite(reach[relaxing])]
    cut = (counts & (reach <= 1)) | marked(
        np.append(terms.indices[is_loose[terms.rows]], relaxing), len(reach)
    )
    form.upper = np.where(cut & ~binary, reach, form.upper)
    _count_from(form, relaxing, np.ones(len(relaxing), bool))


def _summed_links(form: NormalForm, matrix: Matrix) -> Bools:
    """The rows in which one binary stands against the other columns."""
    is_alone = matrix.balance[matrix.rows] * np.sign(matrix.data)
    is_gate = (is_alone == 2 - matrix.lengths[matrix.rows]) & form.binary[matrix.indices]
    has_quantity = matrix.rows_with(~form.binary)
    return (matrix.row_sums(is_gate) > 0) & has_quantity


def _relaxing(form: NormalForm, matrix: Matrix) -> Integers:
    """Quantities that are in one row only, and are all that have the rarer sign there."""
    is_own = ((np.bincount(form.matrix.indices, minlength=len(form.cost)) == 1) & ~form.binary)[
        matrix.indices
    ]
    is_rare = matrix.row_sums(np.sign(matrix.data) * (1 + ~is_own))[matrix.rows] * matrix.data < 0
    return matrix.take(is_rare & (matrix.row_sums(is_rare & ~is_own) == 0)[matrix.rows]).indices


def _reach(form: NormalForm) -> Floats:
    """Upper bounds that some optimum keeps: what rows allow, and what they ask of a column that costs."""
    matrix, count, upper = form.matrix, len(form.cost), form.upper
    rows, columns, rises = matrix.rows, matrix.indices, matrix.data > 0
    for is_asked in (False, True):
        low, high = activity(matrix, form.lower[columns], upper[columns])
        limit = np.where(rises != is_asked, form.row_upper[rows], form.row_lower[rows])
        steps = ((limit - np.where(rises, low[rows], high[rows])) / matrix.data)[np.isfinite(limit)]
        steps = (most if is_asked else least)(columns[np.isfinite(limit)], steps, count)
        bound = np.ceil(snap(form.lower + np.maximum(steps, 0)))
        upper = np.where(
            (bound < np.minimum(upper, INFINITE)) & ((form.cost >= 0) | (not is_asked)), bound, upper
        )
    return upper
