"""What a method finds and proves. `coverpack.Result` adds the reports, and documents the fields."""

import math
from dataclasses import dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from coverpack._model.arguments import Bools, Integers
from coverpack._model.problem import Problem
from coverpack._model.sparse import Cells, Sparse
from coverpack._model.statistics import Statistics

StoppedBy = Literal["time_limit", "memory_limit", "interrupt"]

# Programs expect rows for every problem that is small enough to be read from a file in rows.
_MOST_CELLS_IN_ROWS = 50_000_000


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


class _Quantities:
    """A field that takes a sparse array too, and makes it dense when it is first read."""

    def __get__(self, answer: object, kind: object = None) -> NDArray[Any] | None:
        kept = {} if answer is None else vars(answer)
        if isinstance(kept.get("quantities"), Sparse):
            kept["quantities"] = kept["quantities"].dense()
        return kept.get("quantities")

    def __set__(self, answer: object, value: Cells | None) -> None:
        vars(answer)["quantities"] = value


class _Counts:
    """A field that stands for the switches as integers unless it is given."""

    def __get__(self, answer: object, kind: object = None) -> Integers | None:
        kept = {} if answer is None else vars(answer)
        if kept.get("counts") is None and kept.get("selected") is not None:
            kept["counts"] = kept["selected"].astype(np.int64)
            kept["counts"].setflags(write=False)
        return kept.get("counts")

    def __set__(self, answer: object, value: Integers | None) -> None:
        vars(answer)["counts"] = value


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Answer:
    status: Status
    stopped_by: StoppedBy | None = None
    objective: float | None = None
    bound: float
    gap: float | None = None
    selected: Bools | None = None
    counts: _Counts = _Counts()
    quantities: _Quantities = _Quantities()
    reason: str | None = None
    method: str
    seconds: float
    problem: Problem = field(repr=False)
    statistics: Statistics | None = field(default=None, repr=False)

    @classmethod
    def _of(cls, values: dict[str, Any]) -> Self:
        """As the constructor, whose time would show in the solve of a small problem."""
        made = object.__new__(cls)
        object.__setattr__(made, "__dict__", values)
        return made

    @property
    def _stored_quantities(self) -> Cells | None:
        """`quantities`, left sparse if they are."""
        return vars(self).get("quantities")

    def _with(self, **changes: Any) -> Self:
        """As `dataclasses.replace`, which would make the quantities dense."""
        return self._of(vars(self) | changes)

    def to_dict(self) -> dict[str, Any]:
        """The fields but `problem` and `statistics` as plain values for `json.dump`. Infinity is None."""
        values = vars(self) | {"counts": self.counts}
        return {entry.name: _plain(values.get(entry.name)) for entry in fields(self) if entry.repr}


def _plain(value: Any) -> Any:
    if isinstance(value, Sparse):
        if math.prod(value.shape) <= _MOST_CELLS_IN_ROWS:
            return value.tolist()
        return {key: np.asarray(column).tolist() for key, column in value.for_json().items()}
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, float) and math.isinf(value):
        return None
    return str(value) if isinstance(value, Status) else value
