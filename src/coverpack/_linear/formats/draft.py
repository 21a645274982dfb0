"""What the readers of both formats fill in."""

import math
from dataclasses import dataclass, field

import numpy as np

from coverpack._files.errors import quote
from coverpack._linear.model import Matrix, UserModel, as_bounds

OBJECTIVE = -1
"""The objective's number among the rows."""
SENSES = {start + end: start for start in ("min", "max") for end in ("", "imize", "imise", "imum")}


class Malformed(ValueError):
    """The text breaks its format, or holds more than a linear model. Lines count from 1."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(f"line {line}: {cause}" if line else cause)
        self.line = line


def cut_off(last_word: str, format: str) -> Malformed:
    return Malformed(f"does not end with {last_word}, so it is cut off or not an {format} model")


def not_linear(what: str) -> Malformed:
    return Malformed(f"{what} are not supported; only linear models are")


class Numbers(dict[str, float]):
    """The value of each word that stands for a number. Most models repeat a few."""

    def __missing__(self, word: str) -> float:
        try:
            value = float(word.replace("d", "e").replace("D", "e"))  # Fortran's exponents
        except ValueError:
            value = math.nan
        if math.isnan(value) or "_" in word:
            raise Malformed(f"expected a number, but found {quote(word)}")
        self[word] = value
        return value


class Columns(dict[str, int]):
    """Numbers names in order of appearance."""

    def __missing__(self, name: str) -> int:
        number = self[name] = len(self)
        return number


@dataclass
class Draft:
    sense: str | None = None
    negated: bool = False
    """Whether the objective is written negated, to be minimised in place of maximised."""
    constant: float = 0
    columns: Columns = field(default_factory=Columns)
    row_names: list[str] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)
    entry_rows: list[int] = field(default_factory=list)
    entry_columns: list[int] = field(default_factory=list)
    entry_values: list[float] = field(default_factory=list)
    lower: dict[int, float] = field(default_factory=dict)
    upper: dict[int, float] = field(default_factory=dict)
    integer: set[int] = field(default_factory=set)
    semi: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def state_sense(self, sense: str) -> None:
        if self.sense not in (None, sense):
            raise Malformed("the file states two senses, both to minimise and to maximise")
        self.sense = sense

    def add_row(self, name: str, lower: float, upper: float) -> None:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)

    def model(self, sense: str | None) -> UserModel:
        count, sign = len(self.columns), -1 if self.negated else 1
        rows, columns = np.array(self.entry_rows, np.int64), np.array(self.entry_columns, np.int64)
        values, costs, kept = np.array(self.entry_values), rows == OBJECTIVE, rows >= 0
        lower, upper = np.zeros(count), np.full(count, math.inf)
        lower[list(self.lower)], upper[list(self.upper)] = (
            list(self.lower.values()),
            list(self.upper.values()),
        )
        integer, semi = np.zeros((2, count), bool)
        integer[list(self.integer)] = semi[list(self.semi)] = True
        return UserModel(
            name="model",
            maximise=self.negated or (self.sense or sense) == "max",
            objective=np.bincount(columns[costs], sign * values[costs], count).astype(float),
            constant=sign * self.constant + 0.0,
            matrix=Matrix.of(rows[kept], columns[kept], values[kept], (len(self.row_names), count)),
            row_lower=as_bounds(self.row_lower),
            row_upper=as_bounds(self.row_upper),
            column_lower=as_bounds(lower),
            column_upper=as_bounds(upper),
            integer=integer,
            semi=semi,
            row_names=self.row_names,
            column_names=list(self.columns),
        )
