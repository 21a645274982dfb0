"""The bytes behind a path or a stream."""

import io
import os
import reprlib
import sys
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from coverpack._files import limits
from coverpack._files.errors import FileError
from coverpack._files.options import Log
from coverpack._files.system import cause_of

_CHUNK = 2**20
_SMALL = 2**22
"""Up to this many bytes are held in memory before they are checked."""
_HEAD = 2**16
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


Screen = Callable[[Source, IO[bytes]], None]
"""Given the start of a large text file and a stream of all of it, refuses it before it is held in memory."""


def is_frame(given: object) -> bool:
    return any(kind.__name__ in ("DataFrame", "LazyFrame") for kind in type(given).__mro__)


def open_source(given: Any, log: Log, screen: Screen) -> Source:
    """Read a path, "-" for standard input, or an open stream."""
    path = None
    if isinstance(given, str) and given == "-":
        name, given = "standard input", getattr(sys.stdin, "buffer", sys.stdin or io.BytesIO())
    elif isinstance(given, str | os.PathLike):
        name = os.fsdecode(given)
        path = Path(os.path.expanduser(name))
    elif hasattr(given, "read"):
        name = given.name if isinstance(getattr(given, "name", None), str) else "the stream"
    else:
        raise ValueError(f"expected a path, an open file or a data frame, not {reprlib.repr(given)}")
    try:
        with ExitStack() as stack:
            stream, is_text = _spooled(given, name, stack) if path is None else _opened(path, name, stack)
            content = _content(_unpacked(stream, name, stack), name, is_text, screen)
    except FileError:
        raise
    except FileNotFoundError:
        raise FileError("no such file", name) from None
    except (OSError, ValueError) as error:
        raise FileError(f"cannot be read: {cause_of(error)}", name) from None
    log.paths += [path] if path else []
    return Source(name, content, path)


def _opened(path: Path, name: str, stack: ExitStack) -> tuple[IO[bytes], bool]:
    if path.is_dir():
        raise FileError("is a folder, not a file", name)
    limits.check_bytes(size := path.stat().st_size, name)
    stream = stack.enter_context(path.open("rb"))
    return (stream, False) if size and path.is_file() else _spooled(stream, name, stack)


def _spooled(stream: Any, name: str, stack: ExitStack, what: str = "the file") -> tuple[IO[bytes], bool]:
    """A copy that can be read twice, and whether the stream gave text, which the copy holds as UTF-8.

    A pipe or an archive does not tell its size, so a large one waits on disk until that is known.
    """
    from tempfile import SpooledTemporaryFile

    copy, is_text = stack.enter_context(SpooledTemporaryFile(_SMALL)), False  # noqa: SIM115
    while chunk := stream.read(_CHUNK):
        is_text = isinstance(chunk, str)
        copy.write(chunk.encode("utf-8", "surrogatepass") if is_text else chunk)
        limits.check_bytes(copy.tell(), name, what)
    return copy, is_text


def _start(stream: IO[bytes]) -> bytes:
    stream.seek(0)
    head = stream.read(_HEAD)
    stream.seek(0)
    return head


def _unpacked(stream: IO[bytes], name: str, stack: ExitStack) -> IO[bytes]:
    if not _start(stream).startswith(b"\x1f\x8b"):
        return stream
    import gzip
    import zlib

    try:
        return _spooled(gzip.GzipFile(fileobj=stream, mode="rb"), name, stack, "the unpacked file")[0]
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise FileError("the compressed file is damaged or cut off", name) from None


def _content(stream: IO[bytes], name: str, is_text: bool, screen: Screen) -> bytes | str:
    head = _start(stream)
    if not head:
        raise FileError("the file is empty", name)
    for start, kind in _FOREIGN.items():
        if head.startswith(start):
            raise FileError(f"cannot be read: it is {kind}", name)
    start_of_file = Source(name, head.decode("utf-8", "ignore") if is_text else head)
    size = stream.seek(0, os.SEEK_END)
    if size > _SMALL and not start_of_file.is_workbook:
        screen(start_of_file, stream)
    stream.seek(0)
    content = stream.read(size)
    return content.decode("utf-8", "surrogatepass") if is_text else content
