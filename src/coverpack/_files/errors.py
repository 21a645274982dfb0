"""The error for a bad file, and the way that messages spell an option."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from itertools import islice
from typing import NamedTuple

from coverpack._files.system import command_line


class Setting(NamedTuple):
    """One option of a reader. With a key, it is one entry of an option that takes several."""

    name: str
    value: str | int
    key: str | None = None

    @property
    def words(self) -> tuple[str, str]:
        """On a command line."""
        flag = "column" if self.name == "columns" else self.name.replace("_", "-")
        text = str(self.value).replace("_", "-") if self.name == "layout" else str(self.value)
        return f"--{flag}", text if self.key is None else f"{self.key}={text}"


spell_keywords: ContextVar[bool] = ContextVar("spell_keywords", default=False)
"""Whether the reader of a message wrote Python, rather than a command line."""
command_with: ContextVar[Callable[[list[Setting]], str]] = ContextVar(
    "command_with",
    default=lambda settings: command_line(word for setting in settings for word in setting.words),
)
"""Gives the user's whole command or call again, with more options."""


class FileError(ValueError):
    """A file cannot be read or written. The message gives the place and the cause.

    Attributes
    ----------
    cause
        What is wrong, without the place.
    file, row, column
        The place, as far as it is known, or None. Rows count from 1, as in a spreadsheet.
    """

    _preview = ""
    _commands: tuple[str, ...] = ()

    def __init__(
        self, cause: str, file: str | None = None, row: int | None = None, column: str | None = None
    ) -> None:
        super().__init__(cause, file, row, column)
        self.cause, self.file, self.row, self.column = cause, file, row, column

    def __str__(self) -> str:
        parts = (self.file, self.row and f"row {self.row}", self.column and f"column {quote(self.column)}")
        place = ", ".join(part for part in parts if part)
        message = f"{place}: {self.cause}" if place else self.cause
        return "\n\n".join(filter(None, (message, self._preview, "\n".join(self._commands))))


def asking(error: FileError, choices: Mapping[str, Setting | list[Setting]]) -> FileError:
    """The error with the commands that would settle it, each under what it takes to be true."""
    ways = {case: way if isinstance(way, list) else [way] for case, way in choices.items()}
    error._commands = tuple(f"If {case}:\n    {command_with.get()(way)}" for case, way in ways.items())
    return error


def showing(error: FileError, preview: Callable[[], str]) -> FileError:
    """An error that asks something also shows the rows that it is about."""
    if error._commands and not error._preview:
        error._preview = preview()
    return error


def option(name: str, value: str | int, key: str | None = None) -> str:
    """An option as its user would type it: ``--where lot=2`` or ``where={'lot': '2'}``."""
    if spell_keywords.get():
        return f"{name}={value if key is None else {key: value}!r}"
    flag, text = Setting(name, value, key).words
    if "$" in text or '"' in text:
        return command_line((flag, text))
    return f'{flag} "{text}"' if any(sign in text for sign in " ()[]&;|<>*'") else f"{flag} {text}"


def quote(text: object) -> str:
    """A user's text for a message: on one line, and cut if long."""
    shown = str(text)
    return repr(shown if len(shown) <= 60 else shown[:57] + "...")


def some(entries: Iterable[object], most: int = 8) -> str:
    """The first few entries, for a message."""
    first = [str(entry) for entry in islice(entries, most + 1)]
    return ", ".join(first[:most]) + ", ..." * (len(first) > most)
