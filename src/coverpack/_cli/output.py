"""Print a report and write its files."""

import sys
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from coverpack import _report
from coverpack._cli.messages import complain
from coverpack._files.atomic import replacing
from coverpack._load import Loaded
from coverpack._report.report import Origin, Report
from coverpack._report.text import as_json


class _RehearsalError(Exception):
    """Backs out of writing a file."""


@dataclass(frozen=True)
class Output:
    paths: tuple[str, ...]
    as_json: bool

    def __post_init__(self) -> None:
        for path in self.paths:
            _report.suffix_of(path)

    def check(self, inputs: Iterable[Path]) -> None:
        """Refuse a file that cannot be written now, rather than after a long solve."""
        for path in self.paths:
            with suppress(_RehearsalError), replacing(path, inputs):
                raise _RehearsalError

    def send(self, report: Report, inputs: Iterable[Path]) -> None:
        """Files come first, so that a closed pipe loses none. A file that fails still leaves the report."""
        try:
            for path in self.paths:
                _report.save(report, path, inputs)
        finally:
            self.print(report)
        for path in self.paths:
            complain(f"Wrote {path}")

    def print(self, report: Report) -> None:
        if self.as_json:
            sys.stdout.write(as_json(report))
        else:
            from coverpack._report.terminal import show

            show(report, sys.stdout)
        sys.stdout.flush()


def origin_of(loaded: Loaded, *more: Path) -> Origin:
    return Origin(
        name=", ".join(path.name for path in (*loaded.paths, *more)),
        currency=loaded.currency,
        notes=loaded.notes,
        warnings=loaded.warnings,
        ignored=loaded.ignored,
    )
