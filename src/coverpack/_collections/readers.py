"""One function a layout. Each gives the keywords of `from_dict` for every problem in the file."""

import re
from typing import Any

import numpy as np

from coverpack._collections.tokens import Tokens
from coverpack._files.errors import FileError
from coverpack._model.arguments import Floats, show
from coverpack._model.sparse import Sparse

Keywords = dict[str, Any]

_MOST_DENSE_CELLS = 100_000


def knapsack_of(profit: Floats, weight: Floats, capacity: Floats) -> Keywords:
    return dict(fixed_profit=profit, lower=weight, upper=weight, capacity=capacity)


def knapsack(tokens: Tokens) -> list[Keywords]:
    """n, the capacity, pairs of profit and weight, and perhaps a solution."""
    n = tokens.count("items")
    capacity = tokens.take("the capacity", 1)
    profit, weight = tokens.take("profits and weights", n, 2).T
    if tokens.left == n == tokens.widths[-1] and not np.isin(tokens.take("a solution", n), (0, 1)).all():
        raise tokens.error(f"the file has more than the {n:,} items that it announces")
    return [knapsack_of(profit, weight, capacity)]


def jooken(tokens: Tokens) -> list[Keywords]:
    """n, rows of number, profit and weight, and the capacity."""
    n = tokens.count("items")
    _, profit, weight = tokens.numbered("the items", n, 3).T
    return [knapsack_of(profit, weight, tokens.take("the capacity", 1))]


def single_sink(tokens: Tokens) -> list[Keywords]:
    """n, the demand, and the capacities, unit costs and fixed costs."""
    n = tokens.count("suppliers")
    demand = tokens.take("the demand", 1)
    upper, unit, fixed = (tokens.take(what, n) for what in ("capacities", "unit costs", "fixed costs"))
    return [dict(demand=demand, upper=upper, unit_cost=unit, fixed_cost=fixed)]


def mknap(tokens: Tokens) -> list[Keywords]:
    """Perhaps a count; then for each problem n, m, the optimum, profits, weights by row and capacities."""
    problems = []
    for _ in range(tokens.count("problems") if tokens.widths[:1] == [1] else 1):
        n, m = tokens.shape("items", "dimensions")
        tokens.take("the optimum", 1)
        profit, weight = tokens.take("profits", n), tokens.take("weights", m, n)
        problems.append(knapsack_of(profit, weight.T, tokens.take("capacities", m)))
    return problems


def mknap2(tokens: Tokens) -> list[Keywords]:
    """m, n, profits, capacities, weights by row, and the optimum, each starting on a new line."""
    m, n = tokens.shape("dimensions", "items")
    parts = []
    for what, shape in (("profits", (n,)), ("capacities", (m,)), ("weights", (m, n)), ("the optimum", (1,))):
        parts.append(tokens.take(what, *shape))
        if not tokens.at_line_end:
            raise tokens.error(f"the line goes on after {what}")
    profit, capacity, weight, _ = parts
    return [knapsack_of(profit, weight.T, capacity)]


def warehouse_parts(tokens: Tokens) -> tuple[Floats, Floats, Floats, Floats]:
    """n, m, pairs of capacity and fixed cost, and for each customer its demand and n costs of all of it."""
    n, m = tokens.shape("warehouses", "customers")
    capacity, fixed = tokens.take("capacities and fixed costs", n, 2).T
    customers = tokens.take("the customers", m, n + 1)
    return capacity, fixed, customers[:, 0], customers[:, 1:].T


def uncapacitated(fixed: Floats, costs: Floats) -> Keywords:
    return dict(demand=np.ones(costs.shape[1]), upper=np.ones(costs.shape), unit_cost=costs, fixed_cost=fixed)


def uncapacitated_warehouse(tokens: Tokens) -> list[Keywords]:
    _, fixed, _, costs = warehouse_parts(tokens)
    return [uncapacitated(fixed, costs)]


def set_cover(tokens: Tokens) -> list[Keywords]:
    """m, n, costs, and for each row a count and the columns that cover it, from 1."""
    m, n = tokens.count("rows"), tokens.count("columns")
    cost, cells = tokens.take("costs", n), []
    for row in range(m):
        columns = tokens.take(f"the columns of row {row + 1:,}", tokens.count("columns of a row"))
        if (unknown := (columns < 1) | (columns > n) | (columns % 1 != 0)).any():
            cause = f"{show(columns[unknown][0])} is no column from 1 to {n:,}"
            raise tokens.error(cause, len(columns) - int(unknown.argmax()))
        cells.append(np.unique(columns.astype(np.int64) - 1) * m + row)
    listed = Sparse.of((n, m), np.concatenate(cells), np.ones(sum(map(len, cells))))
    covers = listed if n * m > _MOST_DENSE_CELLS else listed.dense()
    return [dict(demand=np.ones(m), lower=covers, upper=covers, fixed_cost=cost)]


def generalized_assignment(tokens: Tokens) -> list[Keywords]:
    """Perhaps a count; then for each problem m, n, costs and weights by agent, and capacities."""
    problems = []
    for _ in range(tokens.count("problems") if tokens.widths[:1] == [1] else 1):
        m, n = tokens.shape("agents", "jobs")
        cost, weight = tokens.take("costs", m, n).T, tokens.take("weights", m, n).T
        cells = dict(fixed_cost=cost, lower=weight, upper=weight)
        problems.append(
            dict(problem="assignment", capacity=tokens.take("capacities", m), min_per_item=1, **cells)
        )
    return problems


def multiple_knapsack(tokens: Tokens) -> list[Keywords]:
    """m, n, capacities, and pairs of weight and profit."""
    m, n = tokens.shape("knapsacks", "items")
    capacity = tokens.take("capacities", m)
    weight, profit = (np.broadcast_to(column[:, None], (n, m)) for column in tokens.take("the items", n, 2).T)
    return [knapsack_of(profit, weight, capacity) | dict(problem="assignment")]


def pisinger_blocks(text: str, file: str) -> list[Keywords]:
    """Blocks between dashes: a name, n, c, z and time, then rows of number, profit, weight and solution."""
    problems, row = [], 1
    for block in re.split(r"-{5,}", text):
        if block.strip():
            head = re.match(r"\s*\S.*\s+n +(\S+)\s+c +(\S+)\s+z +\S+\s+time +\S+", block)
            if head is None:
                raise FileError(
                    "expected a name and the lines n, c, z and time; the file may be cut off", file, row
                )
            breaks = "\n" * head[0].count("\n")
            tokens = Tokens(f"{breaks}{head[1]} {head[2]} {block[head.end() :].replace(',', ' ')}", file, row)
            n = tokens.count("items")
            capacity = tokens.take("the capacity", 1)
            _, profit, weight, _ = tokens.take("the items", n, 4).T
            tokens.finish()
            problems.append(knapsack_of(profit, weight, capacity))
        row += block.count("\n")
    return problems


def mknap2_blocks(text: str, file: str) -> list[Keywords]:
    """Prose, and then blocks that each start with "problem NAME" and a line of plus signs."""
    prose, *rest = re.split(r"(?m)^( *problem \S+\s+\++)", text)
    problems, row = [], prose.count("\n") + 1
    for title, block in zip(rest[::2], rest[1::2], strict=True) if rest else [("", prose)]:
        row = row + title.count("\n") if rest else 1
        tokens = Tokens(re.sub(r"\+{5,}|//.*", "", block), file, row)
        problems += mknap2(tokens)
        tokens.finish()
        row += block.count("\n")
    return problems
