"""Save a model as an MPS or LP file, in the part of each format that all solvers read alike.

That means no ranges, no short keywords (CBC takes `bin` for a column), no empty sums, and no integer column
whose bounds are left to a default. MPS has no such way to maximise: GLPK refuses OBJSENSE and CBC ignores it.
"""

import gzip
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from coverpack._files.atomic import draft_of
from coverpack._linear.formats.mps import NEGATED
from coverpack._linear.model import SMALLEST_COEFFICIENT, LinearModel

_TERMS_A_LINE = 2
_RELATIONS = {"E": "=", "G": ">=", "L": "<="}


def kind_of(path: Path) -> tuple[str, bool]:
    """The format's suffix, and whether the file is compressed."""
    name = path.name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix not in (".mps", ".lp"):
        raise ValueError(f"{path}: a model's file name must end in .mps, .lp, .mps.gz or .lp.gz")
    return suffix, name.endswith(".gz")


def write(
    model: LinearModel,
    path: str | os.PathLike[str],
    rows: Sequence[str],
    columns: Sequence[str],
    negate: bool,
) -> None:
    """Write the file whole or not at all. With `negate`, an MPS file minimises the opposite of a profit."""
    path = Path(path)
    suffix, compressed = kind_of(path)
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path}: the folder {path.parent} does not exist")
    sizes = np.abs(model.matrix.data)
    if ((sizes > 0) & (sizes <= SMALLEST_COEFFICIENT)).any():
        raise ValueError(
            f"the model has a coefficient of {sizes[sizes > 0].min():g}, which solvers would read as 0; "
            "state the quantities in a smaller unit"
        )
    sides = list(_one_sided(model, rows))
    lines = (
        _mps(model, sides, columns, negate and model.maximise)
        if suffix == ".mps"
        else _lp(model, sides, columns)
    )
    with (
        draft_of(path) as draft,
        gzip.open(draft, "wt", 6, "ascii", newline="\n")
        if compressed
        else draft.open("w", encoding="ascii", newline="\n") as file,
    ):
        file.writelines(f"{line}\n" for line in lines)


@dataclass(slots=True)
class _Row:
    name: str
    kind: str
    side: float
    entries: slice


def _one_sided(model: LinearModel, names: Sequence[str]) -> Iterator[_Row]:
    """A range becomes two rows, and a row with no limits none."""
    starts = model.matrix.indptr.tolist()
    limits = zip(names, model.row_lower.tolist(), model.row_upper.tolist(), starts, starts[1:], strict=False)
    for name, lower, upper, start, end in limits:
        if lower > -math.inf:
            yield _Row(name, "E" if lower == upper else "G", lower, slice(start, end))
        if upper < math.inf and lower != upper:
            yield _Row(f"{name}_most" if lower > -math.inf else name, "L", upper, slice(start, end))


def _number(value: float) -> str:
    """Every digit, so that it is read back as the same float."""
    return repr(value + 0.0).removesuffix(".0")


def _bounds(model: LinearModel, columns: Sequence[str]) -> Iterator[tuple[str, float, float, bool]]:
    lower, upper = model.column_lower.tolist(), model.column_upper.tolist()
    return zip(columns, lower, upper, model.integer.tolist(), strict=True)


def _mps(model: LinearModel, rows: list[_Row], columns: Sequence[str], negate: bool) -> Iterator[str]:
    yield from [NEGATED] * negate
    yield f"NAME {model.name} FREE"  # CBC needs the word FREE
    if model.maximise and not negate:
        yield from (
            "* CBC and GLPK cannot maximise this file: give them a negated one.",
            "OBJSENSE",
            "    MAX",
        )
    yield from ("ROWS", " N objective")
    yield from (f" {row.kind} {row.name}" for row in rows)
    yield "COLUMNS"
    yield from _mps_columns(model, rows, columns, negate)
    yield "RHS"
    yield from (f" RHS {row.name} {_number(row.side)}" for row in rows if row.side)
    yield "BOUNDS"
    for name, lower, upper, integer in _bounds(model, columns):
        if lower == upper:
            yield f" FX BOUND {name} {_number(lower)}"
        elif (lower, upper) == (-math.inf, math.inf):
            yield f" FR BOUND {name}"
        else:
            if lower:
                yield f" LO BOUND {name} {_number(lower)}" if lower > -math.inf else f" MI BOUND {name}"
            if integer or upper < math.inf:
                yield f" UP BOUND {name} {_number(upper)}" if upper < math.inf else f" PL BOUND {name}"
    yield "ENDATA"


def _mps_columns(model: LinearModel, rows: list[_Row], columns: Sequence[str], negate: bool) -> Iterator[str]:
    indices, data = model.matrix.indices.tolist(), model.matrix.data.tolist()
    entries = [[("objective", -cost if negate else cost)] for cost in model.objective.tolist()]
    for row in rows:
        for column, value in zip(indices[row.entries], data[row.entries], strict=True):
            entries[column].append((row.name, value))
    marked = False
    for name, integer, own in zip(columns, model.integer.tolist(), entries, strict=True):
        if integer != marked:
            marked = integer
            yield f" MARKER 'MARKER' '{'INTORG' if marked else 'INTEND'}'"
        yield from (f" {name} {row} {_number(value)}" for row, value in own)
    yield from [" MARKER 'MARKER' 'INTEND'"] * marked


def _lp(model: LinearModel, rows: list[_Row], columns: Sequence[str]) -> Iterator[str]:
    indices, data = model.matrix.indices.tolist(), model.matrix.data.tolist()
    yield "Maximize" if model.maximise else "Minimize"
    # Every column is in the objective, so that readers number them as we do.
    yield f" objective: {_sum(model.objective.tolist(), columns)}"
    yield "Subject To"
    for row in rows or [_Row("none", "G", 0, slice(0))]:
        terms = _sum(data[row.entries], [columns[k] for k in indices[row.entries]]) or f"0 {columns[0]}"
        yield f" {row.name}: {terms} {_RELATIONS[row.kind]} {_number(row.side)}"
    yield "Bounds"
    for name, lower, upper, _ in _bounds(model, columns):
        if lower == upper:
            yield f" {name} = {_number(lower)}"
        elif upper < math.inf:
            yield f" {_number(lower)} <= {name} <= {_number(upper)}"
        elif lower:
            yield f" {name} >= {_number(lower)}" if lower > -math.inf else f" {name} free"
    if model.integer.any():
        yield "Generals"
        yield from (f" {columns[k]}" for k in np.flatnonzero(model.integer).tolist())
    yield "End"


def _sum(values: list[float], names: Sequence[str]) -> str:
    terms = [f"{'-' if a < 0 else '+'} {_number(abs(a))} {x}" for a, x in zip(values, names, strict=True)]
    return "\n   ".join(" ".join(terms[k : k + _TERMS_A_LINE]) for k in range(0, len(terms), _TERMS_A_LINE))
