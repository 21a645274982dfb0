"""Count the rows and columns of a large text file piece by piece, to refuse it before it is in memory."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO

import numpy as np

from coverpack._files import limits
from coverpack._files.decoding import skim
from coverpack._files.errors import FileError
from coverpack._files.json_file import looks_like_json
from coverpack._files.source import Screen, Source
from coverpack._tables.delimited import delimiter_of, long_cell
from coverpack._tables.header import Meaning


def table_screen(meaning: Meaning, encoding: str | None) -> Screen:
    """The screen for a file that is read as a table, unless it is JSON."""

    def screen(head: Source, stream: IO[bytes]) -> None:
        pieces = skim(head, stream, encoding)
        first = next(pieces)
        if not looks_like_json(first):
            check_size(chain([first], pieces), delimiter_of(first, meaning)[0], head.name)

    return screen


def check_size(pieces: Iterable[str], delimiter: str, file: str) -> None:
    rows = columns = unfinished = 0
    for text in _without_quoted(pieces, delimiter, file):
        codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)
        ends_row = codes[(codes == ord(delimiter)) | (codes == ord("\n"))] == ord("\n")
        widths = np.diff(np.flatnonzero(ends_row), prepend=-1 - unfinished, append=len(ends_row) - 1)
        rows, columns, unfinished = rows + len(widths) - 1, max(columns, int(widths.max())), int(widths[-1])
        limits.check_table(rows, columns, file)


def _without_quoted(pieces: Iterable[str], delimiter: str, file: str) -> Iterator[str]:
    """The text without its quoted cells, in which a delimiter or a line end does not count."""
    quoted = re.compile(rf'(?<![^{re.escape(delimiter)}\n]) *+(?:"(?:[^"]++|"")*+"|("(?s:.*)))')
    rest = ""
    for piece in pieces:
        text = rest + piece
        end = max(text.rfind(delimiter), text.rfind("\n")) + 1
        text, rest = text[:end], text[end:]
        if '"' in text:
            *parts, last = quoted.split(text)
            text, still_open = "".join(parts[::2]) + last, parts[-1] if parts else None
            rest = (still_open or "") + rest
        rest = rest.rstrip("\0")  # padding, which the reader leaves out
        if len(rest) > 2 * csv.field_size_limit() + 2:  # even if it is all quotes, each written twice
            raise FileError(long_cell(), file)
        yield text
