"""A table that the terminal, the page and the spreadsheets can each draw."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._model.decimals import exactly, total
from coverpack._model.words import counted


@dataclass(frozen=True)
class Column:
    header: str
    values: NDArray[np.object_]
    """Strings, or decimals with None for a blank."""
    decimals: int | None = None
    """None for text."""
    percent: bool = False
    signed: bool = False
    adds_up: bool = False
    prose: bool = False
    """Sentences, which may wrap."""
    minor: int = 0
    """Where room is short, the columns with the highest number give way first. Those with 0 never do."""

    def show(self, value: Any) -> str:
        if value is None or self.decimals is None:
            return value or ""
        sign = "+" if self.signed and value else ""
        with exactly():
            return f"{value:{sign}z,.{self.decimals}{'%' if self.percent else 'f'}}"


@dataclass(frozen=True)
class Table:
    """The first column is text. Columns that add up get a total below them."""

    title: str
    columns: list[Column]
    row_noun: str

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def rows(self) -> Iterable[tuple[Any, ...]]:
        return zip(*(column.values for column in self.columns), strict=True)

    def totals(self) -> tuple[Any, ...] | None:
        if not any(column.adds_up for column in self.columns):
            return None
        return "Total", *(_sum(column.values) if column.adds_up else None for column in self.columns[1:])

    def shown(self, row: tuple[Any, ...]) -> list[str]:
        return [column.show(value) for column, value in zip(self.columns, row, strict=True)]

    def shortened(self, most: int) -> "Table":
        """At most this many rows: the largest in their order, and a last that holds the sums of the rest."""
        if len(self) <= most:
            return self
        sizes = [column.values for column in self.columns if column.adds_up]
        order = np.argsort(-np.abs(sizes[-1].astype(float)), kind="stable") if sizes else np.arange(len(self))
        kept, rest = np.sort(order[: most - 1]), order[most - 1 :]
        last = [_sum(column.values[rest]) if column.adds_up else None for column in self.columns[1:]]
        label = counted(len(rest), f"{'smaller' if sizes else 'more'} {self.row_noun}")
        columns = [
            replace(column, values=objects([*column.values[kept], value]))
            for column, value in zip(self.columns, [f"({label})", *last], strict=True)
        ]
        return replace(self, columns=columns)


def objects(values: Iterable[Any]) -> NDArray[np.object_]:
    return np.fromiter(values, object)


def _sum(values: NDArray[np.object_]) -> Decimal:
    return total(values[values.astype(bool)])


def decimals_for(values: NDArray[np.object_], least: int = 0, digits: int = 9) -> int:
    """The fewest decimals that show all values in full, but no more than four or than give these digits."""
    present = values[values.astype(bool)].tolist()
    if not present:
        return least
    with exactly():
        most = max(4, digits - 1 - max(max(present), -min(present)).adjusted())
        for decimals in range(least, most):
            step = Decimal(1).scaleb(-decimals)
            if all(value == value.quantize(step) for value in present):
                return decimals
    return most


def numbers(header: str, values: NDArray[np.object_], least: int = 0, minor: int = 0) -> Column:
    """A column of quantities or prices, with the decimals that they need."""
    return Column(header, values, decimals_for(values, least, digits=11), minor=minor)
