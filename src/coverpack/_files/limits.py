"""The sizes past which a file is refused, before memory is spent on it."""

from coverpack._files.errors import FileError

FILE_BYTES = 2**30
"""For a file, and for what a compressed file or a workbook unpacks to."""
JSON_DEPTH = 20
SHEET_ROWS = 2**24
TABLE_COLUMNS = 16_384
TABLE_CELLS = 50_000_000
PROBLEM_CELLS = 50_000_000


def check_bytes(size: int, file: str, what: str = "the file") -> None:
    if size > FILE_BYTES:
        raise FileError(f"{what} is past the limit of {FILE_BYTES:,} bytes", file)


def check_table(rows: int, columns: int, file: str) -> None:
    if columns > TABLE_COLUMNS:
        raise FileError(f"{columns:,} columns are past the limit of {TABLE_COLUMNS:,}", file)
    if rows * max(columns, 1) > TABLE_CELLS:
        raise FileError(
            f"{rows:,} rows times {columns:,} columns is past the limit of {TABLE_CELLS:,} cells", file
        )


def check_shape(n: int, m: int, file: str) -> None:
    if n * m > PROBLEM_CELLS:
        raise FileError(f"{n:,} items times {m:,} dimensions is past the limit of {PROBLEM_CELLS:,}", file)
