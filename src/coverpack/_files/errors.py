"""The error for a bad file, and the way that messages spell an option."""

from collections.abc import Iterable
from contextvars import ContextVar
from itertools import islice

spell_keywords: ContextVar[bool] = ContextVar("spell_keywords", default=False)
"""Whether the reader of a message wrote Python, rather than a command line."""


class FileError(ValueError):
    """A file cannot be read or written. The message gives the place and the cause.

    Attributes
    ----------
    cause
        What is wrong, without the place.
    file, row, column
        The place, as far as it is known, or None. Rows count from 1, as in a spreadsheet.
    """

    def __init__(
        self, cause: str, file: str | None = None, row: int | None = None, column: str | None = None
    ) -> None:
        super().__init__(cause, file, row, column)
        self.cause, self.file, self.row, self.column = cause, file, row, column

    def __str__(self) -> str:
        parts = (self.file, self.row and f"row {self.row}", self.column and f"column {quote(self.column)}")
        place = ", ".join(part for part in parts if part)
        return f"{place}: {self.cause}" if place else self.cause


def option(name: str, value: str | int, key: str | None = None) -> str:
    """An option as its user would type it: ``--where lot=2`` or ``where={'lot': '2'}``."""
    if spell_keywords.get():
        return f"{name}={value if key is None else {key: value}!r}"
    flag = "column" if name == "columns" else name.replace("_", "-")
    text = str(value) if key is None else f"{key}={value}"
    return f'--{flag} "{text}"' if any(sign in text for sign in " ()[]&;|<>*'") else f"--{flag} {text}"


def quote(text: object) -> str:
    """A user's text for a message: on one line, and cut if long."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def some(entries: Iterable[object], most: int = 8) -> str:
    """The first few entries, for a message."""
    first = [str(entry) for entry in islice(entries, most + 1)]
    return ", ".join(first[:most]) + ", ..." * (len(first) > most)
