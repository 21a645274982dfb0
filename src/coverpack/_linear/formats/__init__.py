"""MPS and LP files."""

from collections.abc import Callable

from coverpack._files.errors import FileError
from coverpack._linear.formats.draft import Malformed
from coverpack._linear.formats.lp import read_lp
from coverpack._linear.formats.mps import read_mps
from coverpack._linear.model import UserModel

__all__ = ["read_model"]


def read_model(
    text: str, format: str, file: str, sense: str | None, warn: Callable[[str], object]
) -> UserModel:
    """Read "mps" or "lp". `sense` is "min" or "max" for a file that states neither."""
    try:
        draft = read_mps(text) if format == "mps" else read_lp(text)
    except Malformed as error:
        raise FileError(str(error), file) from None
    if not draft.columns:
        raise FileError("the model has no columns", file)
    for warning in draft.warnings:
        warn(f"{file}: {warning}")
    return draft.model(sense)
