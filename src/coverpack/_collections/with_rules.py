"""The layouts whose problems have rules: shared capacities, classes, copies and conflicts."""

import math
import re

import numpy as np

from coverpack import _core
from coverpack._collections.readers import Keywords, knapsack_of, uncapacitated, warehouse_parts
from coverpack._collections.tokens import Tokens
from coverpack._files.errors import FileError
from coverpack._model.arguments import Floats

KHAN_SOLUTIONS = re.compile(r"(?m)^ *Solutions by(?s:.*)")


def warehouse(tokens: Tokens) -> list[Keywords]:
    """A customer may be served by several warehouses, which then each charge their part.

    Quantities are counted in the last decimal place of the data. Some best flow is whole in those.
    """
    capacity, fixed, demand, costs = warehouse_parts(tokens)
    if capacity.min() >= demand.sum():
        return [uncapacitated(fixed, costs)]
    if (decimals := _core.scan(np.concatenate([capacity, demand]))[3]) < 0:
        raise FileError("the capacities and demands have too many digits; round them", tokens.file)
    capacity, demand = np.rint(capacity * 10**decimals), np.rint(demand * 10**decimals)
    limit = dict(measure="quantity", per="item", at_most=capacity, if_selected=True)
    if not demand.all():  # such a customer still needs a warehouse, but none of its room
        limit["weights"] = np.broadcast_to(demand != 0, costs.shape).astype(float)
        demand[demand == 0] = 1
    cells = dict(upper=np.broadcast_to(demand, costs.shape), unit_cost=_quotients(costs, demand))
    return [dict(demand=demand, fixed_cost=fixed, limits=[limit], **cells)]


def _quotients(costs: Floats, demand: Floats) -> Floats:
    """As short decimals, where only the roundings of the division keep them from that."""
    quotients = costs / demand
    short = quotients.round(8)
    return np.where(np.abs(short - quotients) <= 4 * np.spacing(np.abs(quotients)), short, quotients)


def multiple_choice(tokens: Tokens) -> list[Keywords]:
    """The number of classes, the capacity, and for each class its size and pairs of profit and weight."""
    count, capacity = tokens.count("classes"), tokens.take("the capacity", 1)
    classes = [tokens.take("a class", tokens.count("items of a class"), 2) for _ in range(count)]
    return [_one_of_each(classes, capacity)]


def khan(tokens: Tokens) -> list[Keywords]:
    """The number of classes, their size, m, capacities, and each class's number, profits and weights."""
    (count, size), m = tokens.shape("classes", "items of a class"), tokens.count("dimensions")
    capacity, classes = tokens.take("capacities", m), []
    for number in range(1, count + 1):
        if tokens.take("the number of a class", 1)[0] != number:
            raise tokens.error(f"expected the number of class {number:,}", 1)
        classes.append(tokens.take("a class", size, m + 1))
    return [_one_of_each(classes, capacity)]


def _one_of_each(classes: list[Floats], capacity: Floats) -> Keywords:
    """A class has a row of a profit and weights for each item."""
    rows, labels = np.concatenate(classes), np.repeat(np.arange(len(classes)), list(map(len, classes)))
    limit = dict(measure="selected", per=labels, at_least=1, at_most=1)
    return knapsack_of(rows[:, 0], rows[:, 1:], capacity) | dict(limits=[limit])


def unbounded(text: str, file: str) -> list[Keywords]:
    """The lines "n:" and "c:", and pairs of weight and profit between "begin data" and "end data"."""
    pattern = r"(?m)^ *[nm]: *(\S+)\s+c: *(\S+)\s+begin data((?s:.*?))end data"
    size, capacity, items = _sections(pattern, text, file, "n:, c:, begin data and end data")
    weight, profit = items.take("the items", size.count("items"), 2).T
    items.finish()
    return [knapsack_of(profit, weight, capacity.take("the capacity", 1)) | dict(max_count=math.inf)]


def conflicts(text: str, file: str) -> list[Keywords]:
    """AMPL data: n, the capacity c, rows V of number, profit and weight, and the pairs E."""
    pattern = (
        r"param n *:= *([^\s;]+)[\s;]+param c *:= *([^\s;]+)[\s;]+"
        r"param *: *V *: *p +w *:=([^;]*);\s*set E *:=([^;]*);\s*\Z"
    )
    size, capacity, items, edges = _sections(pattern, text, file, "param n, param c, param V and set E")
    n = size.count("items")
    number, profit, weight = items.numbered("the items", n, 3).T
    items.finish()
    pairs = edges.take("the pairs", (edges.left + 1) // 2, 2) - number[0]
    if (unknown := ~np.isin(pairs.ravel(), np.arange(n))).any():
        raise edges.error("a pair names an item that the file lacks", pairs.size - int(unknown.argmax()))
    return [knapsack_of(profit, weight, capacity.take("the capacity", 1)) | dict(conflicts=pairs.astype(int))]


def _sections(pattern: str, text: str, file: str, expected: str) -> list[Tokens]:
    """The numbers in each group of the pattern."""
    if (found := re.search(pattern, text)) is None:
        raise FileError(f"expected {expected}, in this order; the file may be cut off", file)
    rows = (text.count("\n", 0, found.start(k + 1)) + 1 for k in range(len(found.groups())))
    return [Tokens(section, file, row) for section, row in zip(found.groups(), rows, strict=True)]
