"""Names for rows and columns that every solver's MPS and LP reader accepts."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np

from coverpack._model.arguments import Integers
from coverpack._model.problem import Problem

# Readers stop at 255 characters for a whole name, and at not much more for a line.
_LONGEST_LABEL = 40


class Block(NamedTuple):
    """Rows or columns named `prefix(index,...)`. The indices broadcast together."""

    prefix: str
    indices: dict[str, Integers]


def spell(blocks: tuple[Block, ...], problem: Problem) -> tuple[str, ...]:
    """Every name in order. Indices called "item" and "dimension" are shown by the problem's names."""
    known_labels = {"item": labels(problem.items), "dimension": labels(problem.dimensions)}
    names: list[str] = []
    for prefix, indices in blocks:
        if not indices:
            names.append(prefix)
            continue
        parts = []
        for axis, index in zip(indices, np.broadcast_arrays(*indices.values()), strict=True):
            known = known_labels.get(axis)
            parts.append(map(known.__getitem__ if known else str, index.ravel().tolist()))
        names += (f"{prefix}({','.join(part)})" for part in zip(*parts, strict=True))
    return tuple(names)


def labels(names: tuple[str, ...] | None) -> list[str]:
    """Cleaned names. Those that clash get their index after a full stop, which no cleaned name holds."""
    cleaned = [_clean(name) for name in names or ()]
    uses = Counter(cleaned)
    return [label if label and uses[label] == 1 else f"{label}.{k}" for k, label in enumerate(cleaned)]


def _clean(name: str) -> str:
    letters = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9]+", "_", letters).strip("_")[:_LONGEST_LABEL]
