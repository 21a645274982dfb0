"""What a solve returns."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.run import Run
from coverpack._model.answer import Answer, Status
from coverpack._model.arguments import show
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Result(Answer):
    """A checked solution, and what is proved about it.

    Attributes
    ----------
    status
        A `Status`, which compares equal to its name in lower case.
    stopped_by
        None, "time_limit", "memory_limit" or "interrupt".
    objective
        The solution's true value: an int when all data are whole. None without a solution.
    bound
        A proved bound on the optimum. It is infinite when the problem is infeasible.
    gap
        abs(objective - bound) / min(abs(objective), abs(bound)). None without a solution.
    selected
        Booleans of shape (n,), or (n, m) for an assignment. None without a solution.
    counts
        How often each is taken, as integers in the shape of `selected`: above 1 only under `max_count`.
    quantities
        Shape (n, m): integers when the quantity data are whole. None without a solution.
    reason
        For an infeasible problem, the demands and rules that cannot hold together.
    method, seconds
        What ran, and for how long.
    problem
        The problem that was solved.
    statistics
        What presolve removed, the root bound, the nodes, and which method found and proved the answer.
        None where no search reported any, as in a result that an earlier version pickled.
    """

    problem: Selection | Assignment

    def table(self) -> dict[str, NDArray[Any]]:
        """The solution as columns, for ``pandas.DataFrame(result.table())`` or ``polars.DataFrame``.

        There is a row for each cell with a quantity, and for each switch that is on without one. Without
        a solution there are no rows.

        Returns
        -------
        item, dimension
            Names, or indices if the problem has none.
        count
            Only under `max_count`: how often the row's item is taken.
        quantity
            As in `quantities`.
        lower, upper, unit_cost
            The window that is used: under price breaks, the break. Its ends are multiplied by the count.
        variable_cost, fixed_cost, total_cost
            The totals add up to `objective`. An item of a selection has its fixed cost on its first row.
            Where profits are maximised, these names and `unit_cost` end in "profit".
        line_cost, rebate
            Only for a problem that has them, and signed as they enter the total: a rebate is negative, and
            so is a line cost that is taken off a profit. An item has its rebate on its first row.
        """
        from coverpack._report.award import columns

        return columns(self)

    def plot(self) -> "Figure":
        """Draw who covers each demand or uses each capacity, and fixed against variable cost.

        The figure is pyplot's: a notebook shows it, and so does ``matplotlib.pyplot.show()``. Names in
        scripts that matplotlib's default font lacks need another in ``matplotlib.rcParams["font.family"]``.

        Raises
        ------
        ValueError
            If there is no solution.
        """
        from coverpack._report.award import of_result
        from coverpack._report.figure import figure

        if (ledger := of_result(self).ledger) is None:
            raise ValueError(f"there is no solution to plot: the status is {self.status}")
        return figure(ledger)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a report, whole or not at all. The path's ending picks .xlsx, .html, .csv or .json."""
        from coverpack._report import save
        from coverpack._report.award import of_result

        save(of_result(self), path)

    def _repr_html_(self) -> str:
        from coverpack._report.award import of_result
        from coverpack._report.page import fragment

        return fragment(of_result(self))

    def __repr__(self) -> str:
        shown = ("objective", "bound", "gap", "stopped_by", "reason", "method")
        parts = [f"{name}={value!r}" for name in shown if (value := getattr(self, name)) is not None]
        return f"Result(status='{self.status}', {', '.join(parts)}, seconds={self.seconds:.3g})"

    def __str__(self) -> str:
        lines = {"status": str(self.status)}
        if self.stopped_by:
            lines["stopped by"] = self.stopped_by.replace("_", " ")
        if self.reason:
            lines["reason"] = self.reason
        if self.objective is not None and self.selected is not None:
            lines["objective"] = show(self.objective)
            switches = "items" if self.selected.ndim == 1 else "cells"
            lines["selected"] = f"{np.count_nonzero(self.selected):,} of {self.selected.size:,} {switches}"
        if self.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            lines["bound"] = show(self.bound) + ("" if self.gap is None else f" (gap {100 * self.gap:.3g}%)")
        lines["method"] = f"{self.method}, {self.seconds:.3g} s"
        return "\n".join(f"{name:<11}{text}" for name, text in lines.items())


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` holds the best solution and bound so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"interrupted; the best so far is in .result: {self.result!r}"


def deliver(answer: Answer, run: Run) -> Result:
    """Hand a finished answer to the caller: through the last progress call, or inside `Interrupted`."""
    result = Result._of(vars(answer))
    if result.stopped_by == "interrupt":
        raise Interrupted(result)
    if run.progress is not None:
        try:
            run.progress(result.objective, result.bound, result.seconds)
        except KeyboardInterrupt:
            raise Interrupted(result) from None
    return result
