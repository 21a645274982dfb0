"""Reports: `award`, `verdict` and `comparison` say what is in one, and the other modules draw it."""

import os
from collections.abc import Iterable
from pathlib import Path

from coverpack._files.atomic import replacing
from coverpack._report.report import Report
from coverpack._report.text import as_csv, as_json

SUFFIXES = (".xlsx", ".html", ".csv", ".json")


def suffix_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(f"{os.fspath(path)}: the name of a report must end in one of {', '.join(SUFFIXES)}")
    return suffix


def save(report: Report, path: str | os.PathLike[str], inputs: Iterable[Path] = ()) -> None:
    """Write a report in the format that the path's ending names: whole or not at all, never over an input."""
    suffix = suffix_of(path)
    with replacing(path, inputs) as temporary:
        if suffix == ".xlsx":
            from coverpack._report.workbook import write

            write(report, temporary)
        elif suffix == ".html":
            from coverpack._report.page import page

            _write_text(page(report), temporary)
        else:
            _write_text(as_csv(report) if suffix == ".csv" else as_json(report), temporary)


def _write_text(text: str, path: Path) -> None:
    path.write_bytes(text.encode("utf-8", "backslashreplace"))
