"""The one model type that every formulation gives."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from coverpack._engine.run import Progress, Run
from coverpack._linear import highs_solver
from coverpack._linear.formats import writer
from coverpack._linear.model import LinearModel
from coverpack._model.answer import Answer
from coverpack._model.arguments import Floats
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._result import Result, deliver
from coverpack.formulations import _checked
from coverpack.formulations._names import Block, spell


@dataclass(frozen=True, kw_only=True, eq=False)
class Relaxation:
    """The optimum of a model's LP relaxation, as HiGHS gives it in floating point.

    Attributes
    ----------
    objective
        A bound on the problem's optimum. It is infinite, and the arrays are None, if the LP is infeasible.
    selected, quantities
        Shaped as in a `Result`, but `selected` lies between 0 and 1.
    values
        One for each column of the model.
    """

    objective: float
    selected: Floats | None = None
    quantities: Floats | None = None
    values: Floats | None = None


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model(LinearModel):
    """A sparse linear model of a problem, as `coverpack.formulate` gives it.

    ::

        minimise or maximise   objective @ x
        subject to             row_lower <= matrix @ x <= row_upper
                               column_lower <= x <= column_upper,   x[integer] whole

    The columns start with the problem's switches, named ``select(item)``, and its quantities, named
    ``quantity(item,dimension)``. Under `max_count` its counts follow, named ``count(item)``.

    Attributes
    ----------
    name
        The formulation.
    gap
        0 if the model's optimum is the problem's; else it is a bound within the factor 1 + gap.
    problem
        The problem that it states.
    matrix
        A `scipy.sparse.csr_array`.
    objective, row_lower, row_upper, column_lower, column_upper, integer
        The arrays in the statement above.
    maximise
        Whether the objective is a profit.
    shape
        The number of rows and the number of columns.
    row_names, column_names
        The names that `write` uses.
    """

    matrix: sparse.csr_array
    problem: Selection | Assignment
    gap: float
    _row_blocks: tuple[Block, ...]
    _column_blocks: tuple[Block, ...]

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, maximise=state["problem"].maximise)  # which older pickles lack

    @cached_property
    def row_names(self) -> tuple[str, ...]:
        return spell(self._row_blocks, self.problem)

    @cached_property
    def column_names(self) -> tuple[str, ...]:
        return spell(self._column_blocks, self.problem)

    def write(self, path: str | os.PathLike[str], *, relax: bool = False, negate: bool = False) -> None:
        """Save the model, or with `relax` its LP relaxation, as .mps, .lp, .mps.gz or .lp.gz.

        CBC and GLPK cannot be told to maximise in MPS. For them, pass `negate`: such a file then minimises
        the negated profit, so that any solver finds the same solution, with the opposite value.
        """
        writer.write(self._relaxed() if relax else self, path, self.row_names, self.column_names, negate)

    def solve(
        self,
        gap: float = 0,
        time_limit: float | None = None,
        *,
        threads: int | None = None,
        progress: Progress | None = None,
    ) -> Result:
        """Solve the model with HiGHS, and give a checked solution of the problem.

        The options are those of `coverpack.solve`. The "signature" LP gives the bound, and its rounding
        the solution, so `gap` is at least the model's own.
        """
        run = Run(gap, time_limit, threads, progress)
        run.gap = max(run.gap, self.gap)
        return deliver(self._answer(run), run)

    def relaxation(self) -> Relaxation:
        """Solve the LP relaxation with HiGHS. The optimum that it gives is a vertex."""
        outcome = highs_solver.search(self._relaxed(), Run(threads=1))
        if outcome.stopped_by == "interrupt":
            raise KeyboardInterrupt
        if outcome.infeasible:
            return Relaxation(objective=-math.inf if self.maximise else math.inf)
        if outcome.values is None:
            raise ValueError("HiGHS could not solve the LP; its numbers may span too many digits")
        selected, quantities = self.decode(outcome.values)
        objective = float(self.objective @ outcome.values)
        return Relaxation(
            objective=objective, selected=selected, quantities=quantities, values=outcome.values
        )

    def to_scipy(self) -> dict[str, Any]:
        """The keywords of `scipy.optimize.milp`. As it only minimises, profits come negated."""
        from scipy.optimize import Bounds, LinearConstraint

        return {
            "c": -self.objective if self.maximise else self.objective.copy(),
            "integrality": self.integer.astype(np.uint8),
            "bounds": Bounds(self.column_lower, self.column_upper),
            "constraints": LinearConstraint(self.matrix, self.row_lower, self.row_upper),
        }

    def decode(self, values: ArrayLike) -> tuple[Floats, Floats]:
        """The switches and the (n, m) quantities in any solver's column values, unrounded and unchecked."""
        values = np.asarray(values, float)
        if values.shape != self.objective.shape:
            raise ValueError(f"values has shape {values.shape}, but the model has {self.shape[1]:,} columns")
        (n, m), fixed = self.problem.shape, self.problem.fixed
        place = self._column_blocks[1].indices
        cell = (place["item"] * m + place["dimension"]).ravel()
        quantities = np.bincount(cell, values[fixed.size : fixed.size + len(cell)], n * m)
        return values[: fixed.size].reshape(fixed.shape), quantities.reshape(n, m).astype(float)

    def _counted(self, values: Floats) -> tuple[Floats, Floats]:
        """As `decode`, with the counts in place of the switches."""
        switches, quantities = self.decode(values)
        if self.problem._forms.copies is None:
            return switches, quantities
        start = len(switches) + len(self._column_blocks[1].indices["item"])
        return values[start : start + len(switches)], quantities

    def _answer(self, run: Run) -> Answer:
        return _checked.solve(self, _checked.Origin(self.problem, self._counted, self.gap > 0), run)

    def _relaxed(self) -> "Model":
        return replace(self, integer=np.zeros_like(self.integer))

    def _whole_columns(self) -> str:
        kind = "integer" if (self.column_upper[self.integer] > 1).any() else "binary"
        return f"{self.integer.sum():,} {kind}"

    def __repr__(self) -> str:
        rows, columns = self.shape
        return (
            f"<Model {self.name!r}: {rows:,} rows, {columns:,} columns ({self._whole_columns()}), "
            f"{self.matrix.nnz:,} nonzeros>"
        )
