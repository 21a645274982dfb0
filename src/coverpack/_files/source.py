"""The bytes behind a path or a stream."""

import io
import os
import reprlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from coverpack._files import limits
from coverpack._files.errors import FileError
from coverpack._files.options import Log

_CHUNK = 2**22
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FOREIGN = {
    b"%PDF": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file; read it into a data frame first",
    b"SQLite format": "a database",
    b"{\\rtf": "a text document",
}


@dataclass(frozen=True)
class Source:
    """A file's content, unpacked if it was compressed with gzip. A text stream gives a string."""

    name: str
    content: bytes | str
    path: Path | None = None

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name.lower().removesuffix(".gz"))[1].lstrip(".")

    @property
    def is_workbook(self) -> bool:
        return isinstance(self.content, bytes) and self.content.startswith((_ZIP, _COMPOUND_FILE))


def is_frame(given: object) -> bool:
    return any(kind.__name__ in ("DataFrame", "LazyFrame") for kind in type(given).__mro__)


def open_source(given: Any, log: Log) -> Source:
    """Read a path, "-" for standard input, or an open stream."""
    path = None
    if isinstance(given, str) and given == "-":
        name = "standard input"
    elif isinstance(given, str | os.PathLike):
        name = os.fsdecode(given)
        path = Path(os.path.expanduser(name))
    elif hasattr(given, "read"):
        name = given.name if isinstance(getattr(given, "name", None), str) else "the stream"
    else:
        raise ValueError(f"expected a path, an open file or a data frame, not {reprlib.repr(given)}")
    try:
        if path is not None:
            content = _read_path(path, name)
            log.paths.append(path)
        else:
            content = _read_stream(
                getattr(sys.stdin, "buffer", sys.stdin or io.BytesIO()) if given == "-" else given, name
            )
    except FileError:
        raise
    except FileNotFoundError:
        raise FileError("no such file", name) from None
    except (OSError, ValueError) as error:
        raise FileError(f"cannot be read: {getattr(error, 'strerror', None) or error}", name) from None
    return Source(name, _unpacked(content, name), path)


def _read_path(path: Path, name: str) -> bytes | str:
    if path.is_dir():
        raise FileError("is a folder, not a file", name)
    limits.check_bytes(path.stat().st_size, name)
    with path.open("rb") as stream:
        return _read_stream(stream, name)


def _read_stream(stream: Any, name: str, what: str = "the file") -> bytes | str:
    """Read in chunks, as a pipe or an archive does not tell its size."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        limits.check_bytes(size, name, what)
        chunks.append(chunk)
    return "".join(chunks) if chunks and isinstance(chunks[0], str) else b"".join(chunks)


def _unpacked(content: bytes | str, name: str) -> bytes | str:
    if isinstance(content, bytes) and content.startswith(b"\x1f\x8b"):
        import gzip
        import zlib

        try:
            content = _read_stream(gzip.GzipFile(fileobj=io.BytesIO(content)), name, "the unpacked file")
        except (OSError, EOFError, zlib.error):
            raise FileError("the compressed file is damaged or cut off", name) from None
    if not content:
        raise FileError("the file is empty", name)
    for start, kind in _FOREIGN.items():
        if isinstance(content, bytes) and content.startswith(start):
            raise FileError(f"cannot be read: it is {kind}", name)
    return content
