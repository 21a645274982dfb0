"""Arrange a model's switches as the items of a `Selection`."""

import math
from typing import Any

import numpy as np

from coverpack._files import limits
from coverpack._files.errors import quote
from coverpack._linear.recognition.parsing import misfit
from coverpack._linear.recognition.structure import Placement, Structure, Windows, distinct, rigid
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.selection import Selection

# An offset is a sum of products, each of which may have been rounded on its way into the file.
_OFFSET_NOISE = 1e-12


def as_selection(structure: Structure, file: str) -> tuple[Selection, Placement]:
    structure, required, rules = _limit_selected(structure)
    switches = structure.switches
    n, m = len(switches.name), max(1, len(structure.dimensions))
    limits.check_shape(n, m, file)

    windows, per_line = _with_empty_windows(structure.windows, m)
    windows = windows.take(np.lexsort((windows.upper, windows.lower, windows.dimension, windows.switch)))
    first = np.diff(windows.switch * m + windows.dimension, prepend=-1) != 0
    if windows.offset.any():
        _require_slices(structure, windows, first)
        rules["discounts"] = "incremental"
    if not first.all():
        rules["price_breaks"] = np.column_stack(windows[:5])[~first]
    lower, upper, unit = cells = np.zeros((3, n, m))
    cells[:, windows.switch[first], windows.dimension[first]] = [field[first] for field in windows[2:5]]

    problem = Selection(
        **structure.keywords(m, lower, upper, unit, switches.fixed),
        items=distinct(switches.name),
        minimums="line" if per_line else "all",
        required=np.flatnonzero(required).tolist(),
        excluded=np.flatnonzero(switches.excluded).tolist(),
        **rules,
    )
    return problem, Placement(np.arange(n), np.arange(n))


def _limit_selected(structure: Structure) -> tuple[Structure, Bools, dict[str, Any]]:
    """Take the longest count as the limit on selected items, if all that it leaves out can be settled."""
    (_, fixed, required, excluded), windows = structure.switches, structure.windows
    if structure.counts:
        longest = max(structure.counts, key=lambda count: len(count.members))
        rest = structure.with_counts_as_dimensions([longest])
        outside = ~excluded
        outside[list(longest.members)] = False
        windows = rest.windows
        burden = np.bincount(windows.switch, (windows.lower > 0) | (windows.offset != 0), len(fixed))
        if (required | ((fixed == 0) & (burden == 0)))[outside].all():
            others = int(outside.sum())
            least = longest.least + others if longest.least else None
            most = longest.most + others if longest.most < len(longest.members) else None
            return rest, required | outside, {"min_selected": least, "max_selected": most}
    return structure.with_counts_as_dimensions([]), required, {}


def _with_empty_windows(windows: Windows, m: int) -> tuple[Windows, bool]:
    """Let optional cells supply nothing: by minimums per line where all are, or else by a window at 0."""
    _, first, cell = np.unique(windows.switch * m + windows.dimension, return_index=True, return_inverse=True)
    has_minimum = np.bincount(cell, windows.lower == 0) == 0
    optional = windows.optional[first]
    if optional[has_minimum].all():
        return windows, bool(has_minimum.any())
    bare = windows.take(first[optional & has_minimum])
    return windows.join(rigid(bare.switch, bare.dimension, 0 * bare.lower)), False


def _require_slices(structure: Structure, windows: Windows, first: Bools) -> None:
    """A window can have a value of its own only where that is the price of the slices before it."""
    end: Floats = np.roll(np.where(windows.upper < math.inf, windows.upper, 0), 1)
    before, price = np.roll(windows.offset, 1), np.roll(windows.unit, 1)
    expected = np.where(first, 0, before + (price - windows.unit) * end)
    size = np.abs(before) + (np.abs(price) + np.abs(windows.unit)) * end
    wrong = np.abs(windows.offset - expected) > _OFFSET_NOISE * size * ~first
    wrong |= ~first & (windows.lower < np.roll(windows.upper, 1))
    if wrong.any():
        priced: Integers = np.flatnonzero(windows.offset)
        binary = windows.binary[priced[np.argmax(wrong[priced])]]
        cause = "it chooses a window for another binary, and has a cost that no incremental discount explains"
        raise misfit(f"column {quote(structure.column_names[binary])}", cause)
