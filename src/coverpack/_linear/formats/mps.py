"""Read MPS, free or fixed, with the extensions of CPLEX, Gurobi and PuLP.

Where solvers give one text different meanings, such as a bound that is stated twice, it is refused.
"""

import math
import re
from collections.abc import Callable, Iterator

from coverpack._files.errors import quote
from coverpack._linear.formats.draft import OBJECTIVE, SENSES, Draft, Malformed, Numbers, cut_off, not_linear
from coverpack._model.decimals import exact

NEGATED = "* The objective is negated: minimising it maximises the original, which has the opposite value."
"""The comment by which our own files say that they maximise."""

_FREE_ROW = -2
_NOT_LINEAR = {
    **dict.fromkeys(["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"], "quadratic terms"),
    **dict.fromkeys(["SOS", "SETS"], "SOS constraints"),
    "CSECTION": "cones",
    "INDICATORS": "indicator constraints",
    "GENCONS": "general constraints",
    "PWLOBJ": "piecewise-linear objectives",
    "SCENARIOS": "scenarios",
}
_PREAMBLE = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME")
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})\s*(?:\S{1,8}\s*)?")
_VALUE = "value"
# What each type of bound makes the lower and the upper one.
_BOUNDS: dict[str, tuple[float | str | None, float | str | None]] = {
    **dict.fromkeys(["LO", "LI"], (_VALUE, None)),
    **dict.fromkeys(["UP", "UI", "SC", "SI"], (None, _VALUE)),
    "FX": (_VALUE, _VALUE),
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
    "BV": (0, 1),
}


def read_mps(text: str) -> Draft:
    """Only names with spaces, or left blank, need fixed columns. Of two faults, the later one is real."""
    lines = text.splitlines()
    if not any(line.strip(" \t\x1a").upper() == "ENDATA" for line in reversed(lines)):
        raise cut_off("ENDATA", "MPS")
    try:
        return _Reader(fixed=False).read(lines)
    except Malformed as as_free:
        try:
            return _Reader(fixed=True).read(lines)
        except Malformed as as_fixed:
            raise max(as_free, as_fixed, key=lambda error: error.line) from None


class _Reader:
    def __init__(self, fixed: bool) -> None:
        self._fixed, self._draft, self._numbers = fixed, Draft(), Numbers()
        self._section = ""
        self._sections: dict[str, Callable[[list[str]], object]] = {
            **dict.fromkeys(["OBJSENSE", "OBJSENS"], self._sense),
            **dict.fromkeys(["ROWS", "LAZYCONS", "USERCUTS"], self._row),
            **dict.fromkeys(["RHS", "RANGES"], self._limit),
            "NAME": self._stray,
            "OBJNAME": self._objective_name,
            "COLUMNS": self._entries,
            "BOUNDS": self._bound,
            "ENDATA": lambda _: None,
        }
        self._objective: str | None = None
        self._rows: dict[str, int] = {}
        self._kinds: list[str] = []
        self._limits: dict[str, dict[int, float]] = {"RHS": {}, "RANGES": {}}
        self._vectors: dict[str, str] = {}
        self._column, self._seen, self._marked = "", set[str](), False

    def read(self, lines: list[str]) -> Draft:
        take: Callable[[list[str]], object] = self._stray
        number = 0
        try:
            for number, line in enumerate(lines, 1):  # noqa: B007
                if not (words := line.split()):
                    continue
                if line[0] == "*":
                    self._comment(line)
                elif (len(words) == 1 or line[0] not in " \t") and self._starts_section(words):
                    take = self._sections[self._section]
                else:
                    take(self._fields(line) if self._fixed and self._section not in _PREAMBLE else words)
        except Malformed as error:
            raise Malformed(str(error), number) from None
        return self._finished(len(lines))

    def _comment(self, line: str) -> None:
        if line.rstrip() == NEGATED:
            self._draft.negated = True
            self._draft.state_sense("min")
        elif line.startswith("*SENSE:"):  # PuLP's
            self._sense([line.removeprefix("*SENSE:").strip()])

    def _starts_section(self, words: list[str]) -> bool:
        name = words[0].upper()
        if name in _NOT_LINEAR and len(words) <= 2:
            raise not_linear(_NOT_LINEAR[name])
        is_preamble = name in _PREAMBLE and (len(words) == 2 or not self._rows)
        if name not in self._sections or not (len(words) == 1 or is_preamble):
            return False
        if self._section == "ENDATA":
            raise Malformed("the model goes on after ENDATA")
        self._section = name
        if len(words) > 1 and name != "NAME":
            self._sections[name](words[1:])
        return True

    def _fields(self, line: str) -> list[str]:
        if not (match := _FIXED_FIELDS.fullmatch(line.ljust(61))):
            raise Malformed(f"{quote(line.strip())} fits neither free nor fixed MPS")
        fields = [field.strip() for field in match.groups()]
        if self._section == "COLUMNS":
            fields[1] = fields[1] or self._column
        return [field for field in fields if field]

    def _stray(self, words: list[str]) -> None:
        raise Malformed(f"expected a section such as ROWS, but found {quote(words[0])}")

    def _sense(self, words: list[str]) -> None:
        if (word := " ".join(words)).lower() not in SENSES:
            raise Malformed(f"the sense must be MIN or MAX, not {quote(word)}")
        self._draft.state_sense(SENSES[word.lower()])

    def _objective_name(self, words: list[str]) -> None:
        if self._rows or self._objective is not None:
            raise Malformed("OBJNAME must name one row, before ROWS")
        self._objective = " ".join(words)

    def _row(self, words: list[str]) -> None:
        kind = words[0].upper()
        if kind == "N" and len(words) == 6:
            raise not_linear("several objectives")
        if kind not in ("N", "L", "G", "E") or len(words) < 2 or (words[2:] and words[2][0] != "$"):
            raise Malformed(f"expected N, L, G or E and a row's name, but found {quote(' '.join(words))}")
        if (name := words[1]) in self._rows:
            raise Malformed(f"two rows are called {quote(name)}")
        if kind == "N":
            self._objective = self._objective or name
            self._rows[name] = OBJECTIVE if name == self._objective else _FREE_ROW
        else:
            self._rows[name] = len(self._kinds)
            self._kinds.append(kind)

    def _pairs(self, words: list[str]) -> Iterator[tuple[str, float]]:
        """Rows with their numbers. A dollar sign in place of a row starts a comment."""
        for k in range(0, len(words) or 1, 2):
            name = words[k] if words else ""
            if name not in self._rows:
                if k and name[0] == "$":
                    return
                raise Malformed(f"ROWS has no row called {quote(name)}")
            if k + 1 == len(words):
                raise Malformed(f"row {quote(name)} has no number")
            yield name, self._numbers[words[k + 1]]

    def _entries(self, words: list[str]) -> None:
        draft = self._draft
        if len(words) == 1:
            raise Malformed(f"{quote(words[0])} is no section, and no column with a row and a number")
        if "'MARKER'" in words:
            self._marker(words[-1])
            return
        if words[0] != self._column:
            self._start_column(words[0])
        for name, value in self._pairs(words[1:]):
            if name in self._seen or math.isinf(value):
                fault = "two numbers" if name in self._seen else "an infinite number"
                raise Malformed(f"column {quote(self._column)} has {fault} in row {quote(name)}")
            self._seen.add(name)
            draft.entry_rows.append(self._rows[name])
            draft.entry_columns.append(len(draft.columns) - 1)
            draft.entry_values.append(value)

    def _marker(self, kind: str) -> None:
        if kind.startswith("'SOS"):
            raise not_linear("SOS constraints")
        if kind not in ("'INTORG'", "'INTEND'"):
            raise Malformed(f"a marker must be 'INTORG' or 'INTEND', not {quote(kind)}")
        self._marked = kind == "'INTORG'"

    def _start_column(self, name: str) -> None:
        if name in self._draft.columns:
            raise Malformed(f"the lines of column {quote(name)} are not together, or two have that name")
        self._column, self._seen, number = name, set(), self._draft.columns[name]
        if self._marked:
            self._draft.integer.add(number)

    def _vector(self, name: str) -> None:
        if (first := self._vectors.setdefault(self._section, name)) != name:
            raise Malformed(f"{self._section} has two sets, {quote(first)} and {quote(name)}; keep one")

    def _limit(self, words: list[str]) -> None:
        if words[0] not in self._rows or len(words) % 2:
            self._vector(words[0])
            words = words[1:] or words
        for name, value in self._pairs(words):
            row = self._rows[name]
            if row != _FREE_ROW and self._limits[self._section].setdefault(row, value) != value:
                raise Malformed(f"{self._section} has two numbers for row {quote(name)}")
            if row == OBJECTIVE and math.isinf(value):
                raise Malformed("the objective's constant is infinite")

    def _bound(self, words: list[str]) -> None:
        draft, kind = self._draft, words[0].upper()
        if kind not in _BOUNDS or len(words) == 1:
            raise Malformed(f"expected a bound such as UP and a column, but found {quote(' '.join(words))}")
        needs_value = _VALUE in _BOUNDS[kind]
        if len(words) > 3 or (len(words) == 3 and not needs_value and words[2] in draft.columns):
            self._vector(words.pop(1))
        if len(words) == 3 and words[1] not in draft.columns and words[2] in draft.columns:
            raise Malformed(f"the {kind} bound of column {quote(words[2])} has no number")
        name, rest = words[1], words[2:]
        if (needs_value and not rest) or (rest[1:] and rest[1][0] != "$"):
            raise Malformed(f"the {kind} bound of column {quote(name)} must have one number")
        value = self._numbers[rest[0]] if rest else math.nan
        if name not in draft.columns:
            draft.warnings.append(f"column {quote(name)} has a bound, but is not in COLUMNS")
        column = draft.columns[name]
        for bounds, stated in zip((draft.lower, draft.upper), _BOUNDS[kind], strict=True):
            bound = value if isinstance(stated, str) else stated
            if bound is not None and bounds.setdefault(column, bound) != bound:
                raise Malformed(f"column {quote(name)} has two bounds on one side")
        if kind in ("BV", "LI", "UI", "SI"):
            draft.integer.add(column)
        if kind in ("SC", "SI"):
            draft.semi.add(column)

    def _finished(self, last_line: int) -> Draft:
        draft, sides, ranges = self._draft, self._limits["RHS"], self._limits["RANGES"]
        if self._objective is not None and self._rows.get(self._objective) != OBJECTIVE:
            raise Malformed(f"OBJNAME names {quote(self._objective)}, which is no row of type N", last_line)
        draft.constant = -sides.get(OBJECTIVE, 0)
        for name, row in self._rows.items():
            if row >= 0:
                draft.add_row(name, *_row_bounds(self._kinds[row], sides.get(row, 0), ranges.get(row)))
        for column in draft.integer - draft.lower.keys() - draft.upper.keys():
            draft.upper[column] = 1
        for name, column in draft.columns.items():
            if draft.upper.get(column, 0) < 0 and column not in draft.lower:
                draft.lower[column] = -math.inf
                draft.warnings.append(f"column {quote(name)} has a negative upper bound, and so no lower one")
        return draft


def _row_bounds(kind: str, side: float, span: float | None) -> tuple[float, float]:
    if span is None:
        return -math.inf if kind == "L" else side, math.inf if kind == "G" else side
    span = abs(span) if kind == "G" else -abs(span) if kind == "L" else span
    # In decimals, so that 0.1 with a range of 0.2 ends at 0.3.
    other = float(exact(side) + exact(span)) if math.isfinite(side + span) else span * math.inf
    return (side, other) if span >= 0 else (other, side)
