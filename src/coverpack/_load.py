"""Tell a file's format, and hand the file to its reader."""

import re
from dataclasses import dataclass, replace
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from coverpack._files import json_file
from coverpack._files.decoding import decode, skim
from coverpack._files.errors import FileError, option
from coverpack._files.options import Log, Options
from coverpack._files.source import Source, is_frame, open_source
from coverpack._model.arguments import one_of
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection
from coverpack._solve import solve

if TYPE_CHECKING:
    from coverpack._linear.model import UserModel
    from coverpack._sheets.doubt import Doubt

_WORKBOOKS = ("xlsx", "xls", "ods")
_SHEETS = ("csv", "tsv", *_WORKBOOKS)
_MODELS = ("mps", "lp")
_LAYOUTS = (
    "knapsack",
    "pisinger",
    "jooken",
    "mknap",
    "mknap2",
    "single_sink",
    "warehouse",
    "generalized_assignment",
    "multiple_knapsack",
    "uncapacitated_warehouse",
    "set_cover",
    "unbounded",
    "multiple_choice",
    "khan",
    "conflicts",
)
FORMATS = ("json", *_SHEETS, *_MODELS, *_LAYOUTS)

_DOUBT_SECONDS = 20
_HEAD = 2**16
_SIGNATURES = {
    "mps": r"(?m)^ROWS *\n(\*.*\n)* +[NLGE]\s",
    "lp": r"(?im)\A(\s*+\\.*\n)*+\s*(min|max)(imi[sz]e|imum)?\s(?s:.*?)^ *(subject to|such that|s\.?t\.?)\s",
    "pisinger": r"\A\s*\S.*\n+ *n +\d+ *\n+ *c +\d",
    "mknap2": r"(?m)^ *problem \S+\s+\+{5}",
    "unbounded": r"(?m)^ *c: *\S+\s+begin data",
    "conflicts": r"(?m)^ *param n *:=",
}
_BARE_NUMBERS = r"\s*\d+([ \t]+[-+.\deE]+)*+[ \t]*(\n\s*([-+.\deE]+([ \t]+|$|(?=\n)))++(\n|$)|\s*$)"


@dataclass(frozen=True)
class Loaded:
    """A problem, and what the command line tells about its file."""

    problem: Selection | Assignment
    format: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    currency: str | None
    paths: tuple[Path, ...]
    """Every file that was read."""
    ignored: tuple[str, ...] = ()
    """The columns of numbers that play no part in the problem."""
    doubt: "Doubt | None" = None
    """A second reading, which `settled` compares with the first."""


@dataclass(frozen=True)
class LoadedModel:
    """An MPS or LP model, which need not be one of our problems."""

    model: "UserModel"
    name: str
    format: str
    options: Options
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    paths: tuple[Path, ...]

    def recognised(self) -> Loaded:
        from coverpack._linear.recognition import Misfit, recognise

        try:
            problem = recognise(self.model, named=True).problem
        except Misfit as misfit:
            raise FileError(str(misfit), self.name) from None
        problem = _apply(self.options, problem, self.format, self.name)
        return Loaded(problem, self.format, self.notes, self.warnings, None, self.paths)


def load(path: Any, format: str | None = None, index: int = 0, **keywords: Any) -> Loaded:
    """As `coverpack.read`, but with the notes and warnings as data. Messages spell options as flags."""
    loaded = load_any(path, format, index, **keywords)
    return loaded.recognised() if isinstance(loaded, LoadedModel) else loaded


def load_any(path: Any, format: str | None = None, index: int = 0, **keywords: Any) -> Loaded | LoadedModel:
    options, log = Options(**keywords), Log()
    if format is not None:
        format = one_of("format", str(format).lower().replace("-", "_"), FORMATS)
    if isinstance(index, bool) or not isinstance(index, Integral) or index < 0:
        raise ValueError(f"index must be a whole number from 0, not {index!r}")
    screen = partial(_screen, format, options)
    source = Source("the data frame", "") if is_frame(path) else open_source(path, log, screen)
    text = "" if is_frame(path) or source.is_workbook else decode(source, options.encoding, log)
    if format is None:
        format = _guess(source, text)
    elif not text and format not in _SHEETS:
        raise FileError(f"is a {'workbook' if source.content else 'table'}, not {format}", source.name)
    if index and format not in (*_LAYOUTS, "layout"):
        raise FileError(f"there is no problem at index {index}; the file holds one", source.name)

    if format in _MODELS:
        return _load_model(text, format, source.name, options, log)
    doubt = None
    if format in _SHEETS:
        from coverpack._sheets.reading import read_sheet

        decoded = Source(source.name, text) if text else source
        problem, format, doubt = read_sheet(path if is_frame(path) else decoded, options, log)
    else:
        if format == "json":
            problem = json_file.read_problem(text, source.name)
        else:
            from coverpack._collections import read_layout

            problem, format = read_layout(text, format, index, options.sense, source.name, log)
        problem = _apply(options, problem, format, source.name)
    notes, cautions, paths = tuple(log.notes), tuple(log.warnings), tuple(log.paths)
    return Loaded(problem, format, notes, cautions, log.currency, paths, tuple(log.ignored), doubt)


def settled(loaded: Loaded) -> Loaded:
    """Go on with a sheet that has two readings only if one award is proved the best under both."""
    if loaded.doubt is None or not isinstance(loaded.problem, Selection):
        return loaded
    problem, warning = loaded.doubt.settled(loaded.problem, partial(solve, time_limit=_DOUBT_SECONDS))
    return replace(loaded, problem=problem, warnings=(*loaded.warnings, warning), doubt=None)


def _screen(format: str | None, options: Options, head: Source, stream: IO[bytes]) -> None:
    """Refuse a large text file that is a sheet with too many cells."""
    from coverpack._sheets.columns.headers import header_meaning
    from coverpack._tables.screen import table_screen

    if (format or _guess(head, next(skim(head, stream, options.encoding)))) in _SHEETS:
        table_screen(header_meaning(options), options.encoding)(head, stream)


def _guess(source: Source, text: str) -> str:
    """A format, or "layout" for bare numbers. The readers of sheets and layouts settle which of theirs."""
    if not text:
        return "xlsx"
    head = text[:_HEAD]
    if source.suffix in _MODELS:
        return source.suffix
    if source.suffix == "json" or json_file.looks_like_json(head):
        return "json"
    if re.match(r"\s*<(\?xml|!doctype|html|table)", head, re.IGNORECASE):
        raise FileError("is a web page or XML; open it in a spreadsheet and save it as XLSX", source.name)
    if re.match(_BARE_NUMBERS, head):
        return "layout"
    return next((name for name, pattern in _SIGNATURES.items() if re.search(pattern, head)), "csv")


def _load_model(text: str, format: str, file: str, options: Options, log: Log) -> LoadedModel:
    from coverpack._linear.formats import read_model

    model = read_model(text, format, file, options.sense, log.warnings.append)
    loaded = LoadedModel(
        model, file, format, options, tuple(log.notes), tuple(log.warnings), tuple(log.paths)
    )
    sense = "max" if model.maximise else "min"
    for name in options.given():
        if name == "problem":
            loaded.recognised()
        elif name != "encoding":
            _require_stated(name, getattr(options, name), {"sense": sense}, format, file)
    return loaded


def _apply(
    options: Options, problem: Selection | Assignment, format: str, file: str
) -> Selection | Assignment:
    """For a file that states its whole problem. An option is refused rather than ignored."""
    stated = {"sense": "max" if problem.maximise else "min", "problem": problem._kind}
    for name in options.given():
        value = getattr(options, name)
        if name == "discounts" and isinstance(problem, Selection):
            problem = problem.replace(discounts=value)
        elif name != "encoding":
            _require_stated(name, value, stated, format, file)
    return problem


def _require_stated(name: str, value: Any, stated: dict[str, str], format: str, file: str) -> None:
    if name not in stated:
        raise FileError(f"{option(name, '...')} is for sheets, but the format is {format}", file)
    if value != stated[name]:
        raise FileError(f"{option(name, value)} does not fit: the file's {name} is {stated[name]}", file)
