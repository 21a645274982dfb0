"""Save a model as an MPS or LP file, whole or not at all."""

import errno
import gzip
import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import highspy
import numpy as np

from coverpack._files.atomic import draft_of
from coverpack._linear import highs_solver
from coverpack._linear.model import LinearModel

_LAST_WORD = {".mps": b"ENDATA", ".lp": b"end"}


def kind_of(path: Path) -> tuple[str, bool]:
    """The format's suffix, and whether the file is compressed."""
    name = path.name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix not in _LAST_WORD:
        raise ValueError(f"{path}: a model's file name must end in .mps, .lp, .mps.gz or .lp.gz")
    return suffix, name.endswith(".gz")


def write(
    model: LinearModel, path: str | os.PathLike[str], rows: Sequence[str], columns: Sequence[str]
) -> None:
    path = Path(path)
    suffix, compressed = kind_of(path)
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path}: the folder {path.parent} does not exist")
    highs = _named(model, rows, columns)
    # HiGHS goes by a suffix in lower case, and does not notice a full disk.
    with draft_of(path) as draft, tempfile.TemporaryDirectory(dir=draft.parent, prefix=".") as folder:
        plain = Path(folder, "model" + suffix)
        if highs.writeModel(str(plain)) == highspy.HighsStatus.kError or not _ends_with(plain, suffix):
            raise OSError(errno.EIO, "the model could not be written in full", str(path))
        with (
            plain.open("rb") as source,
            gzip.open(draft, "wb", 6) if compressed else draft.open("wb") as target,
        ):
            shutil.copyfileobj(source, target)


def _named(model: LinearModel, rows: Sequence[str], columns: Sequence[str]) -> highspy.Highs:
    sizes = np.abs(model.matrix.data)
    if ((sizes > 0) & (sizes <= highs_solver.SMALLEST_COEFFICIENT)).any():
        raise ValueError(
            f"the model has a coefficient of {sizes[sizes > 0].min():g}, which solvers would read as 0; "
            "state the quantities in a smaller unit"
        )
    highs = highs_solver.load(model)
    program = highs.getLp()
    program.model_name_ = model.name
    program.row_names_, program.col_names_ = list(rows), list(columns)
    highs.passModel(program)
    return highs


def _ends_with(draft: Path, suffix: str) -> bool:
    with draft.open("rb") as file:
        file.seek(max(0, draft.stat().st_size - 16))
        return file.read().rstrip().endswith(_LAST_WORD[suffix])
