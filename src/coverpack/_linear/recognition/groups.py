"""Reductions over groups of array entries, where `group` numbers each entry's group below `count`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._model.arguments import Bools, Floats, Integers

_ROUNDS = 20


def most(group: Integers, values: NDArray[Any], count: int) -> Floats:
    """Each group's largest value, or minus infinity if it is empty."""
    found = np.full(count, -np.inf)
    np.maximum.at(found, group, values.astype(float, copy=False))
    return found


def least(group: Integers, values: NDArray[Any], count: int) -> Floats:
    found = np.full(count, np.inf)
    np.minimum.at(found, group, values.astype(float, copy=False))
    return found


def marked(members: Integers, count: int) -> Bools:
    found = np.zeros(count, bool)
    found[members] = True
    return found


def common(group: Integers, values: Floats, count: int, noise: Floats | float = 0) -> Floats:
    """The value that a group's entries share, to within its relative noise, or else NaN."""
    shared = np.full(count, np.nan)
    shared[group] = values
    odd = (values != shared[group]).nonzero()[0]
    if len(odd):
        group, other = group[odd], shared[group[odd]]
        tolerance = 2 * (noise[group] if isinstance(noise, np.ndarray) else noise) * np.abs(other)
        shared[group[~(np.abs(values[odd] - other) <= tolerance)]] = np.nan
    return shared


def best(group: Integers, score: NDArray[Any], choices: Integers, count: int) -> Integers:
    """Each group's choice with the highest score, or -1."""
    found, top = np.full(count, -1), score == most(group, score, count)[group]
    found[group[top]] = choices[top]
    return found


def ranks(group: Integers) -> Integers:
    """How many entries of its group come before each."""
    order, rank = np.argsort(group, kind="stable"), np.empty(len(group), np.int64)
    rank[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return rank


def runs(starts: Integers, lengths: Integers) -> Integers:
    """The ranges that have these starts and lengths, end to end."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


def disjoint(group: Integers, member: Integers, order: Integers) -> Bools:
    """Groups that share no member, taken greedily in `order`, which lists them all."""
    count, members = len(order), int(member.max(initial=0)) + 1
    if np.count_nonzero(marked(member, members)) == len(member):
        return marked(group, count)
    place, chosen = np.empty(count), np.zeros(count, bool)
    place[order] = np.arange(count)
    for _ in range(_ROUNDS):
        if not len(group):
            break
        wins = ~marked(group[place[group] > least(member, place[group], members)[member]], count)[group]
        chosen[group[wins]] = True
        left = ~marked(group[marked(member[wins], members)[member]], count)[group]
        group, member = group[left], member[left]
    return chosen


def sums(group: Integers, values: NDArray[Any], count: int) -> Floats:
    return np.bincount(group, values, count).astype(float, copy=False)
