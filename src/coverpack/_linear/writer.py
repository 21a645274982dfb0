"""Save a model as an MPS or LP file, whole or not at all."""

import errno
import gzip
import os
import shutil
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

import highspy
import numpy as np

from coverpack._linear import highs_solver

if TYPE_CHECKING:
    from coverpack.formulations._model import Model

_LAST_WORD = {".mps": b"ENDATA", ".lp": b"end"}


def kind_of(path: Path) -> tuple[str, bool]:
    """The format's suffix, and whether the file is compressed."""
    name = path.name.lower()
    suffix = Path(name.removesuffix(".gz")).suffix
    if suffix not in _LAST_WORD:
        raise ValueError(f"{path}: a model's file name must end in .mps, .lp, .mps.gz or .lp.gz")
    return suffix, name.endswith(".gz")


def write(model: "Model", path: str | os.PathLike[str]) -> None:
    path = Path(path)
    suffix, compressed = kind_of(path)
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path}: the folder {path.parent} does not exist")
    highs, target = _named(model), path.resolve()
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".coverpack-") as folder:
        draft = Path(folder, "model" + suffix)
        # HiGHS does not notice a full disk.
        if highs.writeModel(str(draft)) == highspy.HighsStatus.kError or not _ends_with(draft, suffix):
            raise OSError(errno.EIO, "the model could not be written in full", str(path))
        os.replace(_compressed(draft) if compressed else draft, target)


def _named(model: "Model") -> highspy.Highs:
    sizes = np.abs(model.matrix.data)
    if ((sizes > 0) & (sizes <= highs_solver.SMALLEST_COEFFICIENT)).any():
        raise ValueError(
            f"the model has a coefficient of {sizes[sizes > 0].min():g}, which solvers would read as 0; "
            "state the quantities in a smaller unit"
        )
    highs = highs_solver.load(model)
    program = highs.getLp()
    program.model_name_ = model.name
    program.row_names_, program.col_names_ = list(model.row_names), list(model.column_names)
    highs.passModel(program)
    return highs


def _ends_with(draft: Path, suffix: str) -> bool:
    with draft.open("rb") as file:
        file.seek(max(0, draft.stat().st_size - 16))
        return file.read().rstrip().endswith(_LAST_WORD[suffix])


def _compressed(draft: Path) -> Path:
    packed = draft.with_name(draft.name + ".gz")
    with draft.open("rb") as source, gzip.open(packed, "wb", compresslevel=6) as target:
        shutil.copyfileobj(source, target)
    return packed
