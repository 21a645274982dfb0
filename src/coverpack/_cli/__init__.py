"""The command line. Each command has a file, and imports what is heavy only when it runs."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress

import click

from coverpack import __version__
from coverpack._cli import check, compare, example, export, solve
from coverpack._cli.messages import BAD_INPUT, BROKEN_PIPE, INTERRUPTED, complain, in_flags
from coverpack._files.errors import FileError, command_with
from coverpack._files.system import command_line, is_closed_pipe


@click.group(
    commands=(solve.solve, compare.compare, check.check, export.export, example.example),
    context_settings={
        "help_option_names": ["-h", "--help"],
        "max_content_width": 110,
        "token_normalize_func": lambda word: word.replace("_", "-"),
    },
    epilog="To begin: coverpack example, then coverpack solve bids.csv -o award.html",
)
@click.version_option(__version__, message="coverpack %(version)s")
def coverpack() -> None:
    """Find the best award for a sheet of bids, or solve a covering, packing or assignment problem."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # closed by the caller
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        code = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        complain("Interrupted.")
        return INTERRUPTED
    except click.ClickException as error:
        error.show()
        return BAD_INPUT
    except (ValueError, OSError, MemoryError) as error:
        if is_closed_pipe(error):
            _drop_output()
            return BROKEN_PIPE
        complain(f"Error: {_cause(error)}")
        return BAD_INPUT
    return code


def _run(arguments: list[str]) -> int:
    # Click's own main() would turn Ctrl-C and a closed pipe into exit code 1, which here means "no solution".
    token = command_with.set(
        lambda more: command_line(["coverpack", *arguments, *(w for s in more for w in s.words)])
    )
    try:
        with coverpack.make_context("coverpack", arguments) as context:
            return coverpack.invoke(context) or 0
    except click.exceptions.Exit as stop:
        return stop.exit_code
    finally:
        command_with.reset(token)


def _cause(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory for this problem"
    if isinstance(error, OSError):
        if error.filename is None:
            _drop_output()
        return f"{error.filename or 'cannot print the report'}: {error.strerror or error}"
    return str(error) if isinstance(error, FileError) else in_flags(str(error))


def _drop_output() -> None:
    """Keep Python from failing again when it flushes standard output at exit."""
    with suppress(io.UnsupportedOperation), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
