"""The appendix's LP: the union of one piece for each pivot, head and signature that can meet the demand."""

import math
import random
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Floats, Integers
from coverpack._model.selection import Selection
from coverpack.formulations import _disjunctive, _scope
from coverpack.formulations._builder import Builder
from coverpack.formulations._model import Model
from coverpack.formulations._signature_classes import Knapsack, Split, head_count

_FREE, _LEFT_OUT = -1, -2
# The estimate of a refused size looks at about this many items in all, and at most this many heads.
_SAMPLED_ITEMS, _SAMPLED_HEADS = 200_000, 1000


class _Family(NamedTuple):
    """The pieces of one pivot and head. `group` has each item's class; `signatures` has a row a piece."""

    pivot: int
    head: int
    group: Integers
    signatures: Integers


class _TooMany(Exception):
    pass


def signature(problem: Selection, gap: float, limit: int) -> Model:
    n, split = problem.shape[0], Split(problem, gap)
    nonzeros = _disjunctive.nonzeros_a_piece(problem) + 2 * n
    most = _scope.most_pieces(nonzeros, limit)
    try:
        families = list(_families(split, n, most))
    except _TooMany:
        advice = "use a larger gap or fewer items, get the LP's value from formulations.signature_bound"
        pieces = max(_estimate(split, n), most + 1)
        raise _scope.too_large("signature", pieces, nonzeros, limit, advice, exact=False) from None

    sizes = [len(family.signatures) for family in families]
    pivots = np.repeat(np.array([family.pivot for family in families], int), sizes)
    heads = np.repeat(np.array([family.head for family in families], int), sizes)
    group = np.repeat(np.array([family.group for family in families], int).reshape(-1, n), sizes, axis=0)
    wanted = np.zeros((len(group), max(group.max(initial=0) + 1, 1)), int)
    for family, end in zip(families, np.cumsum(sizes), strict=True):
        wanted[end - len(family.signatures) : end, : family.signatures.shape[1]] = family.signatures
    # A class from which a piece takes nothing needs neither copies nor a row.
    counted = (group >= 0) & (np.take_along_axis(wanted, np.maximum(group, 0), 1) > 0)

    builder = Builder(problem)
    allowed = counted | (group == _FREE)
    share, copy, _ = _disjunctive.unite(
        builder, problem, pivots[:, None], integer=False, allowed=allowed, forced=heads
    )
    piece, level = np.nonzero(wanted)
    count, rows = wanted[piece, level], np.zeros_like(wanted)
    upper = np.where(count < split.many, 0, math.inf)
    indices = {"piece": piece, "class": level}
    rows[piece, level] = builder.rows("count", indices, (-count, share[piece]), lower=0, upper=upper)
    builder.put(rows[np.nonzero(counted)[0], group[counted]], 1, copy[counted])
    return builder.model("signature", gap)


def _families(split: Split, n: int, most: int) -> Iterator[_Family]:
    """Every non-empty piece. Raises `_TooMany` as soon as there are sure to be more than `most`."""
    for pivot in split.pivots():
        for family in _families_of(split, split.knapsack(pivot), n, most):
            most -= len(family.signatures)
            if most < 0:
                raise _TooMany
            yield family


def _families_of(split: Split, knapsack: Knapsack, n: int, most: int) -> Iterator[_Family]:
    alone = np.where(np.arange(n) == knapsack.pivot, _FREE, _LEFT_OUT)
    if knapsack.room >= knapsack.demand:
        yield _Family(knapsack.pivot, knapsack.pivot, alone, np.zeros((1, 0), int))
    for head in range(head_count(knapsack)):
        edges, group = split.edges(knapsack, head), alone.copy()
        group[knapsack.items[head:]] = _FREE
        group[knapsack.items[edges[0] : edges[-1]]] = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
        signatures, weight = np.zeros((1, 0), int), np.zeros(1)
        # Each signature that is kept can be completed, so the list never grows past its final length.
        for heaviest, needed in _classes(split, knapsack, head, edges):
            kept, count = np.nonzero(weight[:, None] + heaviest >= needed)
            if len(kept) > most:
                raise _TooMany
            signatures, weight = np.column_stack([signatures[kept], count]), weight[kept] + heaviest[count]
        yield _Family(knapsack.pivot, knapsack.items[head], group, signatures)


def _classes(split: Split, knapsack: Knapsack, head: int, edges: Integers) -> Iterator[tuple[Floats, float]]:
    """For each class, the most weight that each count gives, and what the classes up to it must bring."""
    after = np.append(np.cumsum(knapsack.weight[::-1])[::-1], 0)
    needed = knapsack.demand - knapsack.room - knapsack.weight[head]
    for start, end in pairwise(edges):
        heaviest = np.append(0, np.cumsum(np.sort(knapsack.weight[start:end])[::-1]))
        if end - start > split.many:
            heaviest = np.append(heaviest[: split.many], heaviest[-1])
        yield heaviest, needed - after[end]


def _estimate(split: Split, n: int) -> int:
    """Knuth's estimate of the number of pieces: the product of the choices along a random path, averaged."""
    choose, pivots = random.Random(0), split.pivots()
    samples, total = min(_SAMPLED_HEADS, 1 + _SAMPLED_ITEMS // n), 0
    for _ in range(samples):
        knapsack = split.knapsack(pivots[choose.randrange(len(pivots))])
        if not (paths := head_count(knapsack)):
            continue
        head, weight = choose.randrange(paths), 0.0
        for heaviest, needed in _classes(split, knapsack, head, split.edges(knapsack, head)):
            options = heaviest[weight + heaviest >= needed].tolist()
            paths, weight = paths * len(options), weight + choose.choice(options)
        total += paths
    return total * len(pivots) // samples
