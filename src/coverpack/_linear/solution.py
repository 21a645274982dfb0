"""The answer to a linear model, whoever gave it, and its check against the model as it was stated."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from coverpack._linear.model import UserModel
from coverpack._model.answer import Answer, StoppedBy
from coverpack._model.arguments import Floats

Verdict = Literal["optimal", "within_gap", "feasible", "unknown", "infeasible", "unbounded"]
"""As `Status`, and "unbounded"."""


@dataclass(frozen=True)
class Duals:
    """What a unit more of each limit or bound adds to the optimum, or else a ray of infeasibility."""

    rows: Floats | None = None
    columns: Floats | None = None
    ray: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Solution:
    """`method` is "highs" whenever the proof or the bound is HiGHS's. `handed_over` then says why."""

    status: Verdict
    method: str
    bound: float
    objective: float | None = None
    values: Floats | None = None
    stopped_by: StoppedBy | Literal["node_limit"] | None = None
    """"node_limit" stands for any of HiGHS's limits on work."""
    reason: str | None = None
    """Why the model is infeasible, or what went wrong in HiGHS."""
    handed_over: str | None = None
    nodes: int = 0
    seconds: float = 0
    duals: Duals = field(default_factory=Duals)
    answer: Answer | None = None
    """The engine's, to the problem that was recognised."""

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "within_gap")

    @property
    def is_settled(self) -> bool:
        return self.status not in ("feasible", "unknown")

    @property
    def gap(self) -> float | None:
        if self.objective is None:
            return None
        distance, smaller = abs(self.objective - self.bound), min(abs(self.objective), abs(self.bound))
        return distance / smaller if smaller else math.inf if distance else 0.0

    @property
    def credit(self) -> str:
        """Who answered, as a sentence."""
        if self.method != "highs":
            return "Answered by coverpack's exact engine."
        return f"Answered by HiGHS, to its tolerances{f': {self.handed_over}' if self.handed_over else ''}."

    def __str__(self) -> str:
        why = self.stopped_by.replace("_", " ") if self.stopped_by else self.reason
        stopped = f" ({why})" if why else ""
        found = "" if self.objective is None else f", objective {self.objective:.12g}"
        found += f", bound {self.bound:.12g}" * (self.status in ("within_gap", "feasible"))
        return (
            f"coverpack: {self.status.replace('_', ' ')}{stopped}{found}, {self.seconds:.3g} s. {self.credit}"
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields of a `Result`, as far as there are any, and `handed_over`."""
        names = (
            "status",
            "stopped_by",
            "objective",
            "bound",
            "gap",
            "reason",
            "method",
            "seconds",
            "handed_over",
        )
        own = {name: getattr(self, name) for name in names}
        own = {name: None if value in (math.inf, -math.inf) else value for name, value in own.items()}
        return (
            self.answer.to_dict() if self.answer else dict.fromkeys(["selected", "counts", "quantities"])
        ) | own


def worth(model: UserModel, values: Floats) -> float:
    return float(model.objective @ values + model.constant)


def broken_place(model: UserModel, values: Floats, tolerance: float, floor: float = 0) -> str | None:
    """A row or column that the values miss by more than `tolerance` times its size, plus `floor`."""

    def outside(amounts: Floats, sizes: Floats, lower: Floats, upper: Floats) -> Any:
        margin = tolerance * sizes + floor
        return ~((amounts >= lower - margin) & (amounts <= upper + margin))

    wrong = outside(values, np.abs(values), model.column_lower, model.column_upper)
    wrong &= ~(model.semi & (np.abs(values) <= floor))
    for column in np.flatnonzero(wrong | (model.integer & (values != np.rint(values))))[:1]:
        return model.column(column)
    terms = model.matrix.data * values[model.matrix.indices]
    sums, sizes = model.matrix.row_sums(terms), model.matrix.row_sums(np.abs(terms))
    for row in np.flatnonzero(outside(sums, sizes, model.row_lower, model.row_upper))[:1]:
        return model.row(row)
    return None
