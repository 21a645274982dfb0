"""A sparse linear model, as HiGHS takes it."""

from dataclasses import dataclass

from scipy import sparse

from coverpack._model.arguments import Bools, Floats


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LinearModel:
    name: str
    maximise: bool
    objective: Floats
    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats
    integer: Bools

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and the number of columns."""
        return len(self.row_lower), len(self.objective)
