"""Reports: `award`, `verdict` and `comparison` say what is in one, and the other modules draw it."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from coverpack._report.report import Report

SUFFIXES = (".xlsx", ".html", ".csv", ".json")


def suffix_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in SUFFIXES:
        raise ValueError(f"{os.fspath(path)}: the name of a report must end in one of {', '.join(SUFFIXES)}")
    return suffix


def save(report: "Report", path: str | os.PathLike[str], inputs: Iterable[Path] = ()) -> None:
    """Write a report in the format that the path's ending names: whole or not at all, never over an input."""
    from coverpack._files.atomic import replacing

    suffix = suffix_of(path)
    with replacing(path, inputs) as temporary:
        if suffix == ".xlsx":
            from coverpack._report.workbook import write

            write(report, temporary)
        else:
            temporary.write_bytes(_text(report, suffix).encode("utf-8", "backslashreplace"))


def _text(report: "Report", suffix: str) -> str:
    if suffix == ".html":
        from coverpack._report.page import page

        return page(report)
    from coverpack._report.text import as_csv, as_json

    return as_csv(report) if suffix == ".csv" else as_json(report)
