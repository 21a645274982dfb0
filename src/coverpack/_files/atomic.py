"""Write a file whole or not at all."""

import os
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from coverpack._files import system
from coverpack._files.errors import FileError

_PAUSE_SECONDS = (0.01, 0.05, 0.2, 0.5)


@contextmanager
def draft_of(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, and move it to `path` if the block succeeds.

    A link is followed, and a file that is replaced keeps its permissions.
    """
    target = Path(os.path.realpath(path))
    # The end of the name keeps a double suffix such as .mps.gz.
    temporary = target.parent / f".{os.urandom(6).hex()}-{Path(path).name[-40:]}"
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        _move(temporary, target)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _move(draft: Path, target: Path) -> None:
    """On Windows, a virus scanner or an indexer may hold a new file for a moment."""
    for seconds in _PAUSE_SECONDS:
        try:
            draft.replace(target)
            return
        except OSError as error:
            if not system.may_be_locked(error):
                raise
        time.sleep(seconds)
    draft.replace(target)


@contextmanager
def replacing(path: str | os.PathLike[str], inputs: Iterable[str | os.PathLike[str]] = ()) -> Iterator[Path]:
    """As `draft_of`, but any failure is a `FileError`, and none of `inputs` is overwritten."""
    try:
        _check_target(Path(os.path.realpath(path)), os.fspath(path), inputs)
        with draft_of(path) as draft:
            yield draft
    except OSError as error:
        cause = system.cause_of(error) if os.path.exists(path) else error.strerror or error
        raise FileError(f"cannot be written: {cause}", os.fspath(path)) from error


def _check_target(target: Path, name: str, inputs: Iterable[str | os.PathLike[str]]) -> None:
    if not target.parent.is_dir():
        raise FileError("cannot be written: its folder does not exist", name)
    if not target.exists():
        return
    if not target.is_file():
        raise FileError(f"cannot be written: it is a {'folder' if target.is_dir() else 'device'}", name)
    if any(os.path.exists(source) and target.samefile(source) for source in inputs):
        raise FileError("is an input, and is never overwritten; choose another name", name)
    if not os.access(target, os.W_OK):
        raise FileError("cannot be written: it is read-only", name)
    if system.IS_WINDOWS:  # only opening it shows whether another program has locked it
        target.open("rb+").close()
