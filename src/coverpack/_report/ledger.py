"""An award as tables of lines, items and dimensions, in which the money adds up as it is shown."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.pricing import tolerance
from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.award import Lines
from coverpack._model.decimals import ZERO, Decimals, all_exact, exact, exactly, sum_by, total
from coverpack._model.problem import Problem
from coverpack._model.words import is_tender, span, words_for
from coverpack._report.table import Column, Table, decimals_for, numbers, objects

Parts = dict[str, Decimals]
"""Money by its heading: variable, fixed, and then any line costs and rebates. Together they are the total."""


class Ledger:
    """Priced lines with their money at `decimals` places. Every sum that is shown is a sum of these."""

    def __init__(self, problem: Problem, lines: Lines) -> None:
        self.problem, self.lines, self.words = problem, lines, words_for(problem)
        self.cents = 2 if is_tender(problem) else 0
        parts = {f"Variable {self.words.value}": lines.variable, f"Fixed {self.words.value}": lines.fixed}
        others = {"Line cost": lines.line_cost, "Rebate": lines.rebate}
        parts |= {name: values for name, values in others.items() if values.any()}
        amounts = np.concatenate(list(parts.values()))
        self.decimals = decimals_for(amounts, self.cents)
        rounded = _apportioned(amounts, self.decimals)
        self.is_rounded = bool((rounded != amounts).any())
        self.parts: Parts = dict(zip(parts, np.split(rounded, len(parts)), strict=True))
        self.variable = next(iter(self.parts.values()))
        self.total = total(rounded)
        self.quantity = all_exact(lines.quantity)
        self.winners, self._first, self._winner = np.unique(
            lines.item, return_index=True, return_inverse=True
        )

    def money(self, amount: Decimal) -> str:
        return f"{amount:z,.{self.decimals}f}"

    @cached_property
    def supplied(self) -> Decimals:
        return self._by_dimension(self.quantity)

    @cached_property
    def surplus(self) -> Decimals:
        """What is supplied beyond each demand."""
        if self.problem.demand is None:
            return np.full(self.problem.shape[1], ZERO, object)
        return self._difference(self.supplied, all_exact(self.problem.demand))

    @cached_property
    def by_winner(self) -> Parts:
        """The money of each of `winners`."""
        return {name: sum_by(self._winner, values, len(self.winners)) for name, values in self.parts.items()}

    @cached_property
    def at_minimum(self) -> Bools:
        return np.asarray((self.lines.quantity == self.lines.lower) & (self.lines.lower > 0))

    def _by_dimension(self, values: Decimals) -> Decimals:
        return sum_by(self.lines.dimension, values, self.problem.shape[1])

    def _difference(self, more: Decimals, less: Decimals) -> Decimals:
        """Quantities that fit no grid meet a limit to within a few roundings, which do not count."""
        with exactly():
            noise = np.abs(more - less) <= exact(tolerance(self.problem)) * more
            return np.where(noise, np.array(ZERO), more - less)

    def tables(self) -> list[Table]:
        return [self._line_table(), self._item_table(), self._dimension_table()]

    def _money_columns(self, parts: Parts, later: Bools | bool = False) -> list[Column]:
        """The total, and its parts unless one is all there is. `later` lines follow their item's first."""
        columns = []
        for k, (name, values) in enumerate(parts.items()):
            if values.any():
                blank = False if k == 0 else later if k == 1 else values == 0
                shown = np.where(blank, np.array(None), values)
                columns.append(Column(name, shown, self.decimals, adds_up=True, minor=2 if k else 5))
        whole = Column(f"Total {self.words.value}", added(parts), self.decimals, adds_up=True)
        return [*columns, whole] if len(columns) > 1 else [whole]

    def _count_columns(self, lines: Integers | slice) -> list[Column]:
        if self.problem._forms.copies is None:
            return []
        return [numbers("Count", all_exact(self.lines.copies[lines]))]

    def _line_table(self) -> Table:
        problem, lines, words = self.problem, self.lines, self.words
        columns = [Column(words.item.title(), _names(problem._item_name, lines.item))]
        if problem.dimensions or problem.shape[1] > 1:
            columns.append(Column(words.dimension.title(), _names(problem._dimension_name, lines.dimension)))
        columns += [*self._count_columns(slice(None)), numbers("Quantity", self.quantity)]
        if lines.unit.any():
            header = "Unit price" if is_tender(problem) else f"Unit {words.value}"
            columns.append(numbers(header, all_exact(lines.unit), self.cents, minor=1))
        if lines.has_breaks.any():
            windows = zip(lines.has_breaks, lines.lower.tolist(), lines.upper.tolist(), strict=True)
            spans = objects(span(lower, upper) if used else "" for used, lower, upper in windows)
            columns.append(Column("Price break", spans, minor=3))
        later = (np.diff(lines.item, prepend=-1) == 0) & (problem._kind == "selection")
        columns += self._money_columns(self.parts, later)
        if (notes := self._notes()).any():
            columns.append(Column("Note", notes, minor=4))
        return Table("Award", columns, "line")

    def _notes(self) -> NDArray[np.object_]:
        lines = self.lines
        notes = np.full(len(lines.item), "", object)
        free = (lines.lower < lines.upper) & ~lines.has_breaks
        notes[free & self.at_minimum] = "at minimum"
        notes[free & (lines.quantity == lines.upper)] = "at maximum"
        # `read_award` goes by this note to tell such a winner from one whose quantities were set to 0.
        notes[lines.quantity == 0] = "selected, no quantity"
        if self.problem._forms.incremental:
            notes[(lines.rank > 0) & (lines.quantity > 0)] = "price of last slice"
        return notes

    def _item_table(self) -> Table:
        amounts = added(self.by_winner)
        order = np.argsort(-amounts.astype(float), kind="stable")
        columns = [Column(self.words.item.title(), _names(self.problem._item_name, self.winners[order]))]
        columns += self._count_columns(self._first[order])
        columns += self._money_columns({name: values[order] for name, values in self.by_winner.items()})
        if self.total > 0 and min(amounts) >= 0:
            shares = amounts[order] / self.total
            columns.append(Column("Share", shares, 1, percent=True, minor=6))
        return Table(f"{self.words.item.title()}s", columns, self.words.item)

    def _dimension_table(self) -> Table:
        problem, words = self.problem, self.words
        m = problem.shape[1]
        columns = [Column(words.dimension.title(), _names(problem._dimension_name, np.arange(m)))]
        if problem.demand is not None:
            columns.append(numbers("Demand", all_exact(problem.demand)))
        columns.append(numbers("Awarded" if is_tender(problem) else "Used", self.supplied))
        if problem.demand is not None:
            columns.append(numbers("Surplus", self.surplus))
        if problem.capacity is not None and (problem.capacity != problem.demand).any():
            columns += self._capacity_columns(problem.capacity)
        if problem._kind == "assignment":
            columns += self._money_columns(
                {name: self._by_dimension(values) for name, values in self.parts.items()}
            )
        elif self.variable.any():
            variable = self._by_dimension(self.variable)
            columns.append(Column(f"Variable {words.value}", variable, self.decimals, adds_up=True, minor=1))
        return Table(f"{words.dimension.title()}s", columns, words.dimension)

    def _capacity_columns(self, capacity: Floats) -> list[Column]:
        endless = np.isinf(capacity)
        limits = all_exact(np.where(endless, 0, capacity))
        spare = self._difference(limits, self.supplied)
        limits[endless] = spare[endless] = None
        return [numbers("Capacity", limits), numbers("Spare", spare, minor=2)]


def added(parts: Parts) -> Decimals:
    with exactly():
        return np.asarray(np.sum(list(parts.values()), axis=0))


def _names(name_of: Callable[[int], str], indices: Integers) -> NDArray[np.object_]:
    return objects(map(name_of, indices.tolist()))


def _apportioned(amounts: Decimals, decimals: int) -> Decimals:
    """Round each amount up or down so that their sum is the rounded true sum: largest remainders go up."""
    with exactly():
        step = Decimal(1).scaleb(-decimals)
        rounded = objects(amount.quantize(step, "ROUND_FLOOR") for amount in amounts)
        missing = math.floor((total(amounts).quantize(step) - total(rounded)).scaleb(decimals))
        if missing:
            rounded[np.argsort((rounded - amounts).astype(float), kind="stable")[:missing]] += step
    return rounded
