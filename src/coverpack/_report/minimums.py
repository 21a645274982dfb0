"""What the minimums did to an award: the surplus and the lines that they forced."""

import numpy as np

from coverpack._engine.grid import own_grid
from coverpack._model.arguments import Integers
from coverpack._model.bids import bids_at, bids_of
from coverpack._model.problem import Problem
from coverpack._model.words import counted, listing, number
from coverpack._report.ledger import Ledger


def surplus(ledger: Ledger, most: int = 20) -> list[str]:
    """Each surplus, with the lines that cannot be cut without leaving their windows."""
    problem, lines, found = ledger.problem, ledger.lines, []
    if problem.maximise:
        return []

    def named(held: Integers) -> str:
        return listing([f"{problem._item_name(lines.item[k])} ({number(lines.lower[k])})" for k in held], 4)

    dimensions = np.flatnonzero(ledger.surplus > 0).tolist()
    for j in dimensions[:most]:
        held = np.flatnonzero(ledger.at_minimum & (lines.dimension == j))
        first, later = held[lines.rank[held] == 0], held[lines.rank[held] > 0]
        parts = [f"{problem._dimension_name(j)}: {number(ledger.surplus[j])} beyond the demand"]
        parts += [f"forced by the minimum of {named(first)}"] if len(first) else []
        parts += [f"to reach a price break of {named(later)}"] if len(later) else []
        found.append(", ".join(parts) + ".")
    if len(dimensions) > most:
        found.append(f"{counted(len(dimensions) - most, f'more {ledger.words.dimension}')}: see the table.")
    return found


def could_force_lines(problem: Problem) -> bool:
    """Whether a winner may have to supply one product in order to win another."""
    if problem._kind != "selection" or problem.maximise or problem.demand is None:
        return False
    if problem._forms.optional_lines or problem._forms.copies is not None:
        return False
    if problem.shape[1] == 1 or not problem._extents["lower"][0]:
        return False
    bids = bids_of(problem)
    least, most = bids.span()
    return bool((np.bincount(bids.item, most > 0)[bids.item[least > 0]] > 1).any())


def forced_lines(ledger: Ledger) -> list[str]:
    """The lines that come with a winner's other lines, at their minimum, and would be cut if they could."""
    problem, lines = ledger.problem, ledger.lines
    if not could_force_lines(problem):
        return []
    least, _ = bids_at(problem, lines.item * problem.shape[1] + lines.dimension).span()
    held = ledger.at_minimum & (lines.lower == least)
    held &= np.bincount(lines.item)[lines.item] > 1
    # A unit less of a line is made up for by the surplus, for nothing, or by a line that has room.
    replacement = np.where(ledger.surplus > 0, 0, np.inf)
    grid = own_grid(problem)
    has_room = lines.quantity < np.minimum(lines.upper, (grid.cap / grid.steps_per_unit)[lines.dimension])
    np.minimum.at(replacement, lines.dimension[has_room], lines.unit[has_room])
    return [
        f"{problem._dimension_name(lines.dimension[k])} from {problem._item_name(lines.item[k])}"
        for k in np.flatnonzero(held & (lines.unit > replacement[lines.dimension]))
    ]
