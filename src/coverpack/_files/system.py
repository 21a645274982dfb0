"""What Windows does differently."""

import errno
import re
import shlex
import sys
from collections.abc import Iterable

IS_WINDOWS = sys.platform == "win32"


def command_line(words: Iterable[str]) -> str:
    """The words as they are typed into this system's shell."""
    return " ".join(map(_for_windows, words)) if IS_WINDOWS else shlex.join(words)


def _for_windows(word: str) -> str:
    """cmd knows only double quotes. Backslashes are plain, except before such a quote."""
    if re.fullmatch(r"[\w+=:./\\-]+", word):
        return word
    return '"' + re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""') + '"'


def is_closed_pipe(error: BaseException) -> bool:
    """Windows calls a write to one an invalid argument."""
    return isinstance(error, BrokenPipeError) or (
        IS_WINDOWS and isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    )


def may_be_locked(error: BaseException) -> bool:
    """Windows denies access to a file that another program holds, with the same error as for any denial."""
    return IS_WINDOWS and isinstance(error, PermissionError)


def cause_of(error: Exception) -> str:
    """Why a file that exists cannot be read or replaced."""
    cause = str(getattr(error, "strerror", None) or error)
    return f"{cause}. If it is open in Excel or another program, close it" if may_be_locked(error) else cause
