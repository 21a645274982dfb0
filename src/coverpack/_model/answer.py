"""What a method finds and proves. `coverpack.Result` adds the reports, and documents the fields."""

import math
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from coverpack._model.arguments import Bools
from coverpack._model.problem import Problem
from coverpack._model.statistics import Statistics

StoppedBy = Literal["time_limit", "memory_limit", "interrupt"]


class Status(StrEnum):
    """What is proved about a result."""

    OPTIMAL = "optimal"
    """No better solution exists."""
    WITHIN_GAP = "within_gap"
    """The gap that was asked for is proved."""
    FEASIBLE = "feasible"
    """There is a solution, but the run stopped early."""
    INFEASIBLE = "infeasible"
    """No solution exists."""
    UNKNOWN = "unknown"
    """The run stopped early with no solution."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Answer:
    status: Status
    stopped_by: StoppedBy | None = None
    objective: float | None = None
    bound: float
    gap: float | None = None
    selected: Bools | None = None
    quantities: NDArray[Any] | None = None
    reason: str | None = None
    method: str
    seconds: float
    problem: Problem = field(repr=False)
    statistics: Statistics | None = field(default=None, repr=False)

    @classmethod
    def _of(cls, **values: Any) -> Self:
        """As the constructor, whose time would show in the solve of a small problem."""
        made = object.__new__(cls)
        vars(made).update(values)
        return made

    def to_dict(self) -> dict[str, Any]:
        """The fields but `problem` and `statistics` as plain values for `json.dump`. Infinity is None."""
        return {entry.name: _plain(getattr(self, entry.name)) for entry in fields(self) if entry.repr}


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, float) and math.isinf(value):
        return None
    return str(value) if isinstance(value, Status) else value
