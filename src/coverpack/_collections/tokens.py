"""A file of bare numbers, read in order."""

import math
import re
from copy import copy
from typing import Self

import numpy as np

from coverpack._files import limits
from coverpack._files.errors import FileError, quote
from coverpack._model.arguments import Floats, show


class Tokens:
    """Lines may wrap freely. Their lengths still help to tell one layout from another."""

    def __init__(self, text: str, file: str, first_row: int = 1) -> None:
        self.file, self._first_row, self._next = file, first_row, 0
        lengths = [len(line.split()) for line in text.split("\n")]
        self.widths = list(filter(None, lengths))
        self._ends = np.cumsum(lengths)
        words = text.split()
        try:
            self._values = np.array(words, float)
        except ValueError:
            self._values = np.array([float(word) if _NUMBER.fullmatch(word) else math.nan for word in words])
        if not np.isfinite(self._values).all():
            self._next = int(np.isfinite(self._values).argmin())
            raise self.error(f"{quote(words[self._next])} is not a number")

    def restarted(self) -> Self:
        fresh = copy(self)
        fresh._next = 0
        return fresh

    @property
    def left(self) -> int:
        return len(self._values) - self._next

    @property
    def at_line_end(self) -> bool:
        return self._next in self._ends

    def error(self, cause: str, back: int = 0) -> FileError:
        position = min(self._next - back, len(self._values) - 1)
        return FileError(
            cause, self.file, self._first_row + int(np.searchsorted(self._ends, position, "right"))
        )

    def take(self, what: str, *shape: int) -> Floats:
        size = math.prod(shape)
        if size > self.left:
            cause = (
                f"the file seems cut off: {size:,} numbers are needed for {what}, and {self.left:,} are left"
            )
            raise self.error(cause, -self.left)
        self._next += size
        return self._values[self._next - size : self._next].reshape(shape)

    def numbered(self, what: str, count: int, width: int) -> Floats:
        """Rows that each start with the next number."""
        rows = self.take(what, count, width)
        if (skips := np.diff(rows[:, 0]) != 1).any():
            raise self.error(f"{what} are not numbered in order", width * (count - 1 - int(skips.argmax())))
        return rows

    def count(self, what: str) -> int:
        value = float(self.take(f"the number of {what}", 1)[0])
        if value < 1 or not value.is_integer():
            raise self.error(f"the number of {what} must be a whole number from 1, not {show(value)}", 1)
        if value > limits.PROBLEM_CELLS:
            raise self.error(f"{value:,.0f} {what} are past the limit of {limits.PROBLEM_CELLS:,}", 1)
        return int(value)

    def shape(self, first: str, second: str) -> tuple[int, int]:
        rows, columns = self.count(first), self.count(second)
        if rows * columns > limits.PROBLEM_CELLS:
            cause = (
                f"{rows:,} {first} times {columns:,} {second} is past the limit of {limits.PROBLEM_CELLS:,}"
            )
            raise self.error(cause, 1)
        return rows, columns

    def finish(self) -> None:
        if self.left:
            raise self.error(f"the problem is complete, but {self.left:,} more numbers follow")


_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
