"""Arithmetic over the columns of a table, as in ``price + freight / 100``. It is parsed, and never run.

sum     = product {("+" | "-") product}
product = factor {("*" | "/") factor}
factor  = ("+" | "-") factor | "(" sum ")" | number | header | quoted header
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from coverpack._files import names
from coverpack._files.errors import FileError, quote, some
from coverpack._model.arguments import nearest
from coverpack._tables.table import Table

_NUMBER = re.compile(r"(\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(%?)(?= *(?:[-+*/()]|$))", re.ASCII)
_QUOTED = re.compile(r'"([^"]*)"|\'([^\']*)\'|`([^`]*)`|\[([^\]]*)\]')
_BARE = re.compile(r"[^-+*/()]+")
_OPERAND_END = re.compile(r"(?= *(?:[-+*/)]|$))")
_MOST_FACTORS = 100


@dataclass(frozen=True)
class Operation:
    sign: str
    left: "Expression"
    right: "Expression"


Expression = Operation | Fraction | int
"""An `int` is the position of a column."""


def walk(expression: Expression) -> Iterator[Expression]:
    """Every part, with the columns and numbers from left to right."""
    yield expression
    if isinstance(expression, Operation):
        yield from walk(expression.left)
        yield from walk(expression.right)


def columns_in(expression: Expression) -> list[int]:
    return list(dict.fromkeys(part for part in walk(expression) if isinstance(part, int)))


def mentioned(text: str) -> list[str]:
    """What may be headers in a text, before the table is known."""
    return [text, *(part.strip(" \"'`[]") for part in _BARE.findall(text))]


def find_column(table: Table, header: object) -> int | None:
    """The column under a header that the user names, or "column C"."""
    wanted = names.key(str(header))
    found = (
        [k for k, column in enumerate(table.columns) if column.header == header]
        or [k for k, column in enumerate(table.columns) if names.key(column.header) == wanted]
        or [k for k, column in enumerate(table.columns) if f"column{column.letter.lower()}" == wanted]
    )
    if len(found) > 1:
        example = quote(f"column {table.columns[found[0]].letter}")
        raise table.error(f"{len(found)} columns are called {quote(header)}; rename one, or say {example}")
    return found[0] if found else None


def no_such_column(table: Table, header: object) -> str:
    headers = [column.header for column in table.columns if column.header]
    hint = nearest(str(header), headers) or f"; there are {some(map(quote, headers), 20)}"
    return f"no column is called {quote(header)}{hint}"


def parse(text: str, table: Table) -> Expression:
    """A header stands for its column, whatever signs it holds."""
    position = find_column(table, text)
    return _Parser(" ".join(text.split()), table).whole() if position is None else position


class _Parser:
    def __init__(self, text: str, table: Table) -> None:
        self.text, self.table, self.at, self.factors = text, table, 0, 0

    def whole(self) -> Expression:
        expression = self._sum()
        if self._next():
            raise self._error("this bracket closes nothing" if self._next() == ")" else "expected + - * or /")
        return expression

    def _next(self) -> str:
        self.at += self.text.startswith(" ", self.at)
        return self.text[self.at : self.at + 1]

    def _took(self, signs: str) -> str:
        sign = self._next()
        if not sign or sign not in signs:
            return ""
        self.at += 1
        return sign

    def _sum(self) -> Expression:
        expression = self._product()
        while sign := self._took("+-"):
            expression = Operation(sign, expression, self._product())
        return expression

    def _product(self) -> Expression:
        expression = self._factor()
        while sign := self._took("*/"):
            expression = Operation(sign, expression, self._factor())
        return expression

    def _factor(self) -> Expression:
        self.factors += 1
        if self.factors > _MOST_FACTORS:
            raise self._error(f"the expression has over {_MOST_FACTORS} parts")
        if sign := self._took("+-"):
            return Operation("*", Fraction(f"{sign}1"), self._factor())
        if self._took("("):
            inner = self._sum()
            if not self._took(")"):
                raise self._error("expected a closing bracket")
            return inner
        if number := _NUMBER.match(self.text, self.at):
            self.at = number.end()
            return Fraction(number[1]) / (100 if number[2] else 1)
        return self._column()

    def _column(self) -> int:
        """The longest header wins, as one may hold signs itself: Price (EUR/kg)."""
        if quoted := _QUOTED.match(self.text, self.at):
            options = [(quoted[quoted.lastindex or 0], quoted.end())]
        elif bare := _BARE.match(self.text, self.at):
            ends = {bare.end()} | {end.start() for end in _OPERAND_END.finditer(self.text, bare.end())}
            options = [(self.text[self.at : end].strip(), end) for end in sorted(ends, reverse=True)]
        else:
            raise self._error("expected a header or a number")
        for look_up in (find_column, _find_loosely):
            for header, end in options:
                if (position := look_up(self.table, header)) is not None:
                    self.at = end
                    return position
        raise self._error(no_such_column(self.table, options[-1][0]))

    def _error(self, cause: str) -> FileError:
        if _BARE.fullmatch(self.text):
            return self.table.error(cause)
        return self.table.error(f"{cause}\n    {self.text}\n    {' ' * self.at}^")


def _find_loosely(table: Table, header: str) -> int | None:
    """Such as unit_price for "Unit price (EUR)", if only one fits."""

    def key(text: str) -> str:
        return names.key(text.replace("_", " "))

    bare = [key(re.sub(r"[(\[].*", "", column.header)) for column in table.columns]
    return bare.index(key(header)) if key(header) and bare.count(key(header)) == 1 else None
