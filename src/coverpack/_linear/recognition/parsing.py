"""Read an MPS or LP file through HiGHS, refusing whatever it would skip or guess."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from coverpack._files.errors import quote
from coverpack._linear.highs_solver import quiet_highs
from coverpack._model.arguments import LARGEST, Bools, Floats

_HEAD, _TAIL = 4096, 65_536
_LAST_WORD = {"mps": "ENDATA", "lp": "End"}
# The warnings after which HiGHS holds just what the file says.
_HARMLESS = re.compile(
    "coefficients are summed|inconsistent bounds|with spaces|fixed format parser|uninterpretable"
)


class Contradiction(Exception):
    """The row or the bounds that this names cannot hold, so the model has no solution."""


@dataclass(frozen=True)
class LinearModel:
    """A model as its file states it. A `semi` column is 0 or within its bounds."""

    matrix: sparse.csr_array
    row_lower: Floats
    row_upper: Floats
    lower: Floats
    upper: Floats
    integer: Bools
    semi: Bools
    objective: Floats
    constant: float
    maximise: bool
    row_names: list[str]
    column_names: list[str]

    def row(self, index: Any) -> str:
        return f"row {quote(self.row_names[index])}"

    def column(self, index: Any) -> str:
        return f"column {quote(self.column_names[index])}"


def misfit(place: str, cause: str) -> ValueError:
    return ValueError(f"{place} does not fit a selection or assignment problem: {cause}")


def too_large(place: str, number: float) -> ValueError:
    return ValueError(f"{place} has the number {number:g}, past the limit of {LARGEST:g} in size")


def parse(path: Path, format: str) -> LinearModel:
    with path.open("rb") as file:
        head = file.read(_HEAD)
        file.seek(max(0, path.stat().st_size - _TAIL))
        if not re.search(rf"(?i)(^|\s){_LAST_WORD[format]}\b".encode(), file.read()):
            raise ValueError(
                f"does not end with {_LAST_WORD[format]}, so it is cut off or not an {format.upper()} model"
            )
    read = _read(path, format)
    program, kinds = read.lp_, highspy.HighsVarType
    if not program.num_col_:
        raise ValueError("the model has no columns")
    if read.hessian_.dim_:
        raise misfit("the objective", "it is quadratic")
    kind = np.array([int(entry) for entry in program.integrality_] or [0] * program.num_col_)
    entries = program.a_matrix_
    shape = program.num_row_, program.num_col_
    matrix = sparse.csc_array((entries.value_, entries.index_, entries.start_), shape, float).tocsr()
    matrix.eliminate_zeros()
    model = LinearModel(
        matrix=matrix,
        row_lower=np.array(program.row_lower_),
        row_upper=np.array(program.row_upper_),
        lower=np.array(program.col_lower_),
        upper=np.array(program.col_upper_),
        integer=np.isin(kind, [int(kinds.kInteger), int(kinds.kSemiInteger)]),
        semi=np.isin(kind, [int(kinds.kSemiContinuous), int(kinds.kSemiInteger)]),
        objective=np.array(program.col_cost_),
        constant=program.offset_,
        # PuLP states the sense of an MPS file only in a comment.
        maximise=program.sense_ == highspy.ObjSense.kMaximize or bool(re.match(rb"\s*\*SENSE:Max", head)),
        row_names=list(program.row_names_),
        column_names=list(program.col_names_),
    )
    _check(model)
    return model


def _read(path: Path, format: str) -> highspy.HighsModel:
    highs, log = quiet_highs(), []
    highs.setOptionValue("log_to_console", False)
    highs.setOptionValue("output_flag", True)
    highs.cbLogging.subscribe(lambda event: log.append(event.message))
    try:
        failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
    except (ValueError, RuntimeError, IndexError):
        failed = True
    complaints = [line for line in log if re.match("ERROR|WARNING", line)]
    if not failed:
        complaints = [line for line in complaints if not _HARMLESS.search(line)]
    if failed or complaints:
        raise ValueError(f"is not a valid {format.upper()} model{_told(complaints[0]) if complaints else ''}")
    read = highs.getModel()
    highs.clear()
    return read


def _told(complaint: str) -> str:
    """HiGHS's complaint on one line. It describes what HiGHS would skip, whereas we skip nothing."""
    first = re.sub(r"^\w+:\s*|(:| is)? ignored$| by HiGHS", "", complaint.splitlines()[0].strip())
    line = re.search(r"--> .*:(\d+):\d+", complaint)
    shown = "".join(sign if sign.isprintable() else "?" for sign in first[:200])
    return f": {f'line {line[1]}: ' if line else ''}{shown}"


def _check(model: LinearModel) -> None:
    if (len(model.row_names), len(model.column_names)) != model.matrix.shape:
        raise ValueError("two rows or two columns have one name; in MPS, a column's lines must be together")
    for column in np.flatnonzero(~(np.abs(model.objective) <= LARGEST))[:1]:
        raise too_large(model.column(column), model.objective[column])
    # A row may be scaled, so its numbers meet the real limit only later.
    for entry in np.flatnonzero(~(np.abs(model.matrix.data) <= LARGEST**2))[:1]:
        raise too_large(model.column(model.matrix.indices[entry]), model.matrix.data[entry])
