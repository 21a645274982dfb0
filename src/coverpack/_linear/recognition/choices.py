"""Binaries that choose a window for another binary: price breaks, and minimums that hold per line."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from coverpack._linear.recognition.parsing import LinearModel, misfit
from coverpack._linear.recognition.rows import Count
from coverpack._linear.recognition.structure import Windows, rigid
from coverpack._model.arguments import Bools, Integers


@dataclass(frozen=True)
class Choices:
    """By column, with further entries for the parents that the model leaves unsaid.

    `parent` is the column itself unless it chooses a window. Of those that share a `cell` at most one is
    on, and if `needed`, one is whenever the parent is. `row` is a row that says so.
    """

    parent: Integers
    cell: Integers
    needed: Bools
    row: Integers
    always_on: list[int]
    counts: list[Count]
    """The counts that are left, all of which are over switches."""


def find_choices(model: LinearModel, counts: list[Count], windows: Windows) -> Choices:
    """The `switch` of each of the `windows` is still the column that opens it."""
    size = len(model.objective)
    parent, row = list(range(size)), [-1] * size
    for count in counts:
        for member in count.members if count.parent is not None else ():
            if parent[member] not in (member, count.parent):
                raise misfit(
                    model.row(count.row), f"{model.column(member)} already depends on another binary"
                )
            parent[member], row[member] = count.parent or 0, count.row
    for count in _bare_choices(model, counts, windows, parent):
        parent.append(len(parent))
        for member in count.members:
            parent[member], row[member] = parent[-1], count.row

    cell, needed, left = np.arange(len(parent)), np.zeros(len(parent), bool), []
    always_on: list[int] = []
    for number, count in enumerate(counts, len(parent)):
        members = list(count.members)
        parents = {parent[member] for member in members}
        if all(parent[member] == member for member in members):
            left.append(count)
        elif count.least > 0 or count.most < len(members):
            if count.most != 1 or count.least > 1 or len(parents) > 1 or (cell[members] != members).any():
                raise _no_choice(model, count, [k for k in members if parent[k] != k], row)
            cell[members], needed[members] = number, count.least == 1
            if count.parent is None and count.least == 1:
                always_on += parents
    return Choices(np.array(parent), cell, needed, np.array(row), always_on, left)


def _no_choice(model: LinearModel, count: Count, dependent: list[int], row: list[int]) -> ValueError:
    """If a count has only a few dependent binaries, the odd row is the one that makes them so."""
    if len(dependent) == len(count.members):
        cause = "it counts binaries that depend on others, and is no choice of one window"
        return misfit(model.row(count.row), cause)
    cause = f"it ties {model.column(dependent[0])}, which counts in {model.row(count.row)}, to another binary"
    return misfit(model.row(row[dependent[0]]), cause)


def _bare_choices(
    model: LinearModel, counts: list[Count], windows: Windows, parent: list[int]
) -> list[Count]:
    """Counts that pick one of several windows in one dimension, as for a supplier with no fixed cost."""
    size = len(parent)
    dimension = np.full(size, -1)
    dimension[windows.switch] = windows.dimension
    eligible = (np.bincount(windows.switch, minlength=size) == 1) & (model.objective == 0)
    eligible &= np.bincount(parent, minlength=size) == 1
    eligible[windows.switch[windows.optional]] = False
    uses = Counter(member for count in counts for member in count.members)
    return [
        count
        for count in counts
        if count.parent is None
        and count.most == 1
        and all(
            eligible[k] and uses[k] == 1 and dimension[k] == dimension[count.members[0]]
            for k in count.members
        )
    ]


def with_empty_choices(choices: Choices, windows: Windows, m: int) -> Windows:
    """Give a window at 0 to each dependent binary that opens nothing, as its product is not on offer.

    It goes beside the other windows of its choice, or else into a dimension that its parent does not use.
    """
    parent, gate = choices.parent, windows.switch
    empty = (parent != np.arange(len(parent))) & (np.bincount(gate, minlength=len(parent)) == 0)
    if not empty.any():
        return windows
    places = dict(zip(choices.cell[gate].tolist(), windows.dimension.tolist(), strict=True))
    taken = set(zip(parent[gate].tolist(), windows.dimension.tolist(), strict=True))
    found = []
    for column in np.flatnonzero(empty).tolist():
        free = next((j for j in range(m) if (parent[column], j) not in taken), None)
        if (place := places.setdefault(choices.cell[column], free)) is not None:
            taken.add((parent[column], place))
            found.append((column, place))
    columns, dimensions = np.array(found, int).reshape(-1, 2).T
    return windows.join(rigid(columns, dimensions, np.zeros(len(found))))


def check_choices(model: LinearModel, choices: Choices, windows: Windows) -> None:
    """Each dependent binary opens one window, and the windows of one cell are one choice."""
    parent, gate = choices.parent, windows.switch
    child = parent != np.arange(len(parent))
    opened = np.bincount(gate, 1 + windows.optional, len(parent))
    for column in np.flatnonzero(child & ((opened != 1) | child[parent]))[:1]:
        cause = f"{model.column(column)} depends on another binary, but does not just open one of its windows"
        raise misfit(model.row(choices.row[column]), cause)

    order = np.lexsort((windows.dimension, parent[gate]))
    gate, dimension = gate[order], windows.dimension[order]
    together = (np.diff(parent[gate]) == 0) & (np.diff(dimension) == 0)
    one_choice = (np.diff(choices.cell[gate]) == 0) & child[gate[1:]]
    for k in np.flatnonzero(together & ~one_choice)[:1]:
        if not child[gate[k : k + 2]].any():
            first, second = (model.column(column) for column in windows.column[order[k : k + 2]])
            raise misfit(second, f"it shares its binary and its total with {first}")
        row = choices.row[gate[k : k + 2]].max()
        raise misfit(model.row(row), "it ties together two binaries that count in one total")
    spread = np.bincount(choices.cell[gate[np.append(True, ~together)[: len(gate)]]])
    for column in gate[child[gate] & (spread[choices.cell[gate]] > 1)][:1]:
        raise misfit(model.column(column), "it excludes a window in another total, but depends on a binary")
