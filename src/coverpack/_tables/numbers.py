"""Numbers as people write them. One table has one decimal mark, which its own cells must settle."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from coverpack._files.errors import FileError, Setting, asking, option, quote
from coverpack._model.arguments import LARGEST, Floats
from coverpack._tables import units
from coverpack._tables.table import MERGED, UNCALCULATED, Cell, Column, Formatted, Table, text_of

_NO_LIMIT = re.compile(r"unlimited|no ?(limit|max(imum)?|cap)|\+?(inf(inity|inite)?|∞)|unbounded|any|open|\+")
_NOTHING = re.compile(
    r"-+|n[./]?a\.?|nan|null|none|nil|not (applicable|available|offered|quoted)|declined"
    r"|no[ -]?(bid|quote|offer|min(imum)?|moq)"
)
_NO_STOCK = re.compile(r"(out of|no|non)[ -]?sto?c?k|sold out", re.IGNORECASE)
_ERROR = re.compile(
    r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|ERROR!|WERT!|NV|BEZUG!|#+)|Err:\d+"
)
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}\b.*|\d\d?[-. ]+[A-Za-z]{3}|[A-Za-z]{3}[- ]\d\d|\d\d?:\d\d.*"
)
_PARTS = re.compile(r"(\D*?)([.,]?\d(?:[\d.,]|[ '](?=\d))*(?:[eE][-+]?\d+)?)(.*)", re.ASCII | re.DOTALL)
_PLAIN = re.compile(r"(?:(?:-?\d[\d.,]*+)?+\n)*+", re.ASCII)
_SPACED = re.compile(r"[1-9]\d{0,2}([ ']\d{3})+([.,]\d*)?")
_LOOK_ALIKES = str.maketrans("\u2212\u2013\u2014\u2019\u02bc\u066b", "---''.", "\u200b\u200e\u200f\u2060")


def _pattern(mark: str, group: str) -> str:
    """Digits are grouped in threes or, as in India, in twos before the last three."""
    whole = rf"\d*|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+|[1-9]\d?(?:,\d\d)+[{group}](?<=,)\d{{3}}"
    return rf"-?(?:{whole})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?$"


_VALID = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_OTHER = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}


class Parts(NamedTuple):
    """A number's text, taken apart."""

    digits: str
    currency: str = ""
    measure: str = ""
    suffix: str = ""
    """Any other unit or period."""


class Numbers(NamedTuple):
    """A column as numbers: NaN for a blank or for words such as "n/a", and infinity for "unlimited"."""

    values: Floats
    currencies: dict[int, str]
    measures: dict[int, str]
    """Both by the code of the cell that has the sign."""
    suffix: str = ""
    """A unit or period, other than the known measures, that all the numbers carry."""
    mark: str = ""
    """The table's decimal mark, if anything settles it."""


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES)
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    # Both forms make a spreadsheet keep a number as text.
    return (text[2:-1] if text.startswith('="') and text.endswith('"') else text.lstrip("'")).strip()


def split(text: str, any_unit: bool = False) -> Parts | None:
    """None unless the text is digits with signs and units that are known. A footnote's mark may follow."""
    text = _tidy(text).rstrip("*†‡^ ")
    match = _PARTS.fullmatch(text.removesuffix(",-").removesuffix(".-"))
    if match is None:
        return None
    before, digits, after = match.groups()
    if " " in digits or "'" in digits:
        if not _SPACED.fullmatch(digits):
            return None
        digits = digits.replace(" ", "").replace("'", "")
    if not (before or after):
        return Parts(digits)
    if digits[0] == "." and before[-1:].isalpha():
        before, digits = before + ".", digits[1:]  # Rs.50
    if after.startswith(("m", "M", " M")) and not after.strip()[1:2].isalnum():
        return None  # millions, as likely as metres
    currency = units.currency_in(f"{before} {after}") or ""
    suffix = re.sub(r"^(?:/ *|per |an? )", "", after.replace(currency, "", 1).strip(" .").lower())
    before, after = (part.replace(currency, "", 1).replace(" ", "").lower() for part in (before, after))
    if (before, after) in (("(", ")"), ("", "-")):
        before, after = "-", ""
    measure = after.removeprefix("/").removeprefix("per").removesuffix(".")
    if before not in ("", "+", "-", ">=", "≥"):
        return None
    digits = "-" * (before == "-") + digits
    if measure in ("", "+", "unit", "units") or measure in units.MEASURES:
        return Parts(digits, currency, units.MEASURES.get(measure, ""))
    if not (any_unit and units.is_unit(suffix)):
        return None
    unit = units.unit_of(suffix)
    return Parts(digits, currency, unit.measure, unit.period or suffix.removesuffix("s"))


def is_number(cell: Cell) -> bool:
    """Whether a cell is meant as a number, readable or not."""
    return not isinstance(cell, str) or cell[:1].isdigit() or split(cell, any_unit=True) is not None


def is_amount(cell: Cell) -> bool:
    """Whether a cell can be read as a number."""
    return not isinstance(cell, str) or split(cell) is not None


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and (cell in (UNCALCULATED, MERGED) or _ERROR.fullmatch(cell) is not None)


def word_value(text: str) -> float | None:
    """What a text without digits stands for, if anything."""
    word = _tidy(text).lower()
    if _NO_LIMIT.fullmatch(word):
        return math.inf
    if not word or _NOTHING.fullmatch(word) or _NO_STOCK.fullmatch(word):
        return math.nan
    # The accounting format shows zero as a dash beside the currency.
    return 0.0 if word in ("free", "included") or units.CURRENCY.sub("", word).strip() == "-" else None


def says_no_stock(cell: Cell) -> bool:
    return isinstance(cell, str) and _NO_STOCK.fullmatch(cell) is not None


def why_not(cell: Cell) -> str:
    """Why a cell is not a number."""
    text = text_of(cell)
    if text == UNCALCULATED:
        return "the formula has no saved value; recalculate the workbook in a spreadsheet and save it again"
    if text == MERGED:
        return "the number to the left is merged across this column; unmerge it, and fill in each column"
    if is_error(text):
        return f"the cell holds the error {text}"
    if text.endswith("%"):
        return f"{quote(text)} is a percentage, but an amount is needed"
    if text.startswith("="):
        return f"{quote(text)} is a formula; save the sheet with its values"
    return f"{quote(text)} is {'a date or a time, ' * bool(_DATE.fullmatch(text))}not a number"


class _Pending:
    """A column's digits, one line a distinct cell, before the decimal mark is known."""

    def __init__(self, table: Table, column: Column) -> None:
        self.table, self.column = table, column
        self.known: dict[int, float] = {0: math.nan}
        self.currencies: dict[int, str] = {}
        self.measures: dict[int, str] = {}
        self.suffixes: dict[int, str] = {}
        lines = [cell if isinstance(cell, str) else "?" for cell in column.cells]
        self.lines = "\n".join(lines)
        if self.lines.count("\n") >= len(lines) or not _PLAIN.fullmatch(self.lines + "\n"):
            self.lines = "\n".join(self._digits(code, cell) for code, cell in enumerate(column.cells))
        self.suffix = self._common_suffix()

    def _common_suffix(self) -> str:
        """An unknown word is a unit only if every number of the column has it."""
        counts = Counter(self.suffixes.values())
        if len(counts) > 1:
            usual = counts.most_common(1)[0][0]
            code = next(code for code, suffix in self.suffixes.items() if suffix != usual)
            cause = "has another unit than the rest of its column" if usual else "is not a number"
            raise self.error(code, f"{self.shown(code)} {cause}; a unit must be the same throughout")
        return next(iter(counts), "")

    def _digits(self, code: int, cell: Cell) -> str:
        if isinstance(cell, float):
            self.known[code], self.suffixes[code] = cell, ""
        elif isinstance(cell, Formatted):
            if cell.sign == "%":
                raise self.error(code)
            signs = self.measures if cell.sign in units.MEASURES else self.currencies
            self.known[code], signs[code] = cell
        elif parts := split(cell, any_unit=True):
            self.suffixes[code] = parts.suffix
            if parts.currency:
                self.currencies[code] = parts.currency
            if parts.measure:
                self.measures[code] = parts.measure
            return parts.digits
        elif (value := word_value(cell)) is not None:
            self.known[code] = value
        else:
            raise self.error(code)
        return ""

    def find(self, pattern: str) -> int | None:
        """The code of the first cell whose digits start with the pattern."""
        match = re.search(rf"\n(?:{pattern})", self.lines, re.MULTILINE)
        return match and self.lines.count("\n", 0, match.start() + 1)

    def shown(self, code: int) -> str:
        return quote(text_of(self.column.cells[code]))

    def error(self, code: int, cause: str | None = None) -> FileError:
        return self.table.error(
            cause or why_not(self.column.cells[code]), self.column.codes == code, self.column
        )

    def finish(self, mark: str, why: str) -> Numbers:
        has_marks = "." in self.lines or "," in self.lines
        if has_marks and (code := self.find(f"(?!{_VALID[mark]})")):
            fits_other = re.match(_VALID[_OTHER[mark]], self.lines.split("\n")[code])
            mixed = f"{self.shown(code)} does not fit the decimal {_MARK_NAMES[mark]} {why}"
            raise self.error(code, mixed if fits_other else None)
        lines = self.lines.replace(_OTHER[mark], "").replace(mark, ".").split("\n")
        values = np.array([float(line or 0) for line in lines])
        too_large = np.abs(values) > LARGEST
        values[list(self.known)] = list(self.known.values())
        too_large |= (np.abs(values) > LARGEST) & (values != math.inf)
        if too_large.any():
            code = int(too_large.argmax())
            raise self.error(
                code, f"{self.shown(code)} is past the limit of {LARGEST:g}; a blank maximum is no limit"
            )
        return Numbers(
            _without_noise(values)[self.column.codes],
            self.currencies,
            self.measures,
            self.suffix,
            mark if why else "",
        )


def read_numbers(
    table: Table, columns: Iterable[Column], decimal: str | None, keyword: str = "decimal"
) -> list[Numbers]:
    """Read compacted columns together, as one of them may settle what 1,200 means in another.

    `keyword` is the option that gives `decimal`.
    """
    pending = [_Pending(table, column) for column in columns]
    mark, why = (decimal, f"of {option(keyword, decimal)}") if decimal else _settle(pending, table, keyword)
    return [column.finish(mark, why) for column in pending]


def _settle(columns: list[_Pending], table: Table, keyword: str) -> tuple[str, str]:
    """The decimal mark, and the evidence for it."""
    marked = [column for column in columns if "." in column.lines or "," in column.lines]
    for mark in ",." if table.delimiter == ";" else ".,":
        for column in marked:
            if code := column.find(f"(?={_VALID[mark]})(?!{_VALID[_OTHER[mark]]})"):
                row = table.number(column.column.codes == code)
                return mark, f"of {column.shown(code)} in row {row}; one file must keep to one decimal mark"
    # Where commas part the cells, a point is a decimal point until something says otherwise.
    doubtful = "," if table.delimiter == "," else ".,"
    for column in marked:
        if code := column.find(f"(?={_VALID['.']})(?={_VALID[',']}).*[{doubtful}]"):
            digits = column.lines.split("\n")[code]
            mark = "," if "," in digits else "."
            raise asking(
                column.error(code, f"{column.shown(code)} is ambiguous, and no other number settles it"),
                {
                    f"it means {digits.replace(mark, '')}": Setting(keyword, _OTHER[mark]),
                    f"it means {float(digits.replace(mark, '.')):g}": Setting(keyword, mark),
                },
            )
    return ".", ""


def _without_noise(values: Floats) -> Floats:
    """Take a spreadsheet's 0.30000000000000004 as 0.3: a short decimal, missed in the 16th or 17th digit."""
    with np.errstate(all="ignore"):
        suspects = np.isfinite(values) & (np.round(values, 6) != values)
    for position in np.flatnonzero(suspects).tolist():
        value = float(values[position])
        short = float(f"{value:.11g}")
        if abs(short - value) <= 2e-13 * abs(value) and float(f"{value:.15g}") != value:
            values[position] = short
    return values
