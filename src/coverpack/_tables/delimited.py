"""CSV and its kin."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from coverpack._files.errors import FileError
from coverpack._tables.table import Table, from_rows

_SAMPLE = 2**16
_CHUNK = 2**20


def read_delimited(text: str, file: str, is_header: Callable[[str], object]) -> Table:
    """`is_header` tells the names of columns, the surest sign of the right delimiter."""
    delimiter, start = delimiter_of(text, is_header)
    text = text[start:]
    if '" ' in text:
        # The csv module allows spaces before a quoted cell, but not after it.
        boundary = re.escape(delimiter)
        quoted = rf'(?<![^{boundary}\n])( *"(?:[^"]++|"")*+") *'
        text = re.sub(quoted, r"\1", text)
    return from_rows(_rows(text, delimiter, file), file, delimiter=delimiter, open_ended=text[-1] != "\n")


def delimiter_of(text: str, is_header: Callable[[str], object]) -> tuple[str, int]:
    """The delimiter, and the length of its declaration if the first line is one."""
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t ]*\n', text, re.IGNORECASE):
        return declared[1], declared.end() - 1
    return max(",;\t|", key=lambda candidate: _fit(text[:_SAMPLE], candidate, is_header)), 0


def long_cell() -> str:
    return f"a cell is past the limit of {csv.field_size_limit():,} characters, or a quote is not closed"


def _fit(sample: str, delimiter: str, is_header: Callable[[str], object]) -> tuple[int, int, bool]:
    if delimiter not in sample:
        return 0, 0, delimiter == ","
    rows = [row for row in islice(csv.reader(sample.split("\n"), delimiter=delimiter), 100) if len(row) > 1]
    names = max((sum(bool(is_header(cell)) for cell in row[:100]) for row in rows[:30]), default=0)
    alike = max(Counter(map(len, rows)).values(), default=0)
    # At a tie the commas are decimal marks, as in "flour;1,5".
    return names if names > 1 else 0, alike, delimiter != ","


def _rows(text: str, delimiter: str, file: str) -> Iterator[list[str]]:
    # Unless it is strict, the reader lets a stray quote swallow the rows that follow.
    reader = csv.reader(_lines(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != " ")
    done = 0
    try:
        for row in reader:
            done += 1
            yield row
    except csv.Error as error:
        if "limit" in str(error):
            cause = long_cell()
        elif "end of data" in str(error):
            cause = "a quote is not closed; the file may be cut off"
        else:
            cause = 'a quote is out of place; within a quoted cell, write it twice ("")'
        raise FileError(cause, file, done + 1) from None


def _lines(text: str) -> Iterator[str]:
    """Lines with their ends. `io.StringIO` would copy the whole text at four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield from re.findall(r".*\n|.+", text[start:end])
        start = end
