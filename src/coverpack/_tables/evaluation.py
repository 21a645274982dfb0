"""The value of an expression on each row, in exact fractions that are rounded once at the end."""

import math
from collections.abc import Collection, Mapping
from fractions import Fraction

import numpy as np

from coverpack._model.arguments import LARGEST, Bools, Floats
from coverpack._tables.expression import Expression, Operation, columns_in
from coverpack._tables.table import Table


class _NoValueError(Exception):
    """Holds the cause, and the part of the expression that has no value."""


def evaluate(
    expression: Expression, table: Table, values: Mapping[int, Floats], rows: Bools, needed: Collection[int]
) -> tuple[Floats, Bools]:
    """The values on `rows`, and the rows where a blank was added as 0.

    `values` has each column's numbers by position, with NaN for a blank. Those in `needed` may not be blank.
    """
    positions = columns_in(expression)
    operands = np.column_stack([np.zeros(len(rows)), *(values[k] for k in positions)])[rows]
    _, firsts, inverse = np.unique(operands.view(np.int64), axis=0, return_index=True, return_inverse=True)
    found, zeroed = np.zeros(len(firsts)), np.zeros(len(firsts), bool)
    for k in np.argsort(firsts).tolist():
        row = _Row(dict(zip(positions, operands[firsts[k], 1:].tolist(), strict=True)), needed)
        try:
            found[k], zeroed[k] = row.result(expression), row.has_zeroed
        except _NoValueError as error:
            cause, part = error.args
            column = next((table.columns[position] for position in columns_in(part)), None)
            raise table.error(cause, np.flatnonzero(rows)[firsts[k]], column) from None
    result, blanks = np.full(len(rows), math.nan), np.zeros(len(rows), bool)
    result[rows], blanks[rows] = found[inverse.ravel()], zeroed[inverse.ravel()]
    return result, blanks


class _Row:
    def __init__(self, values: dict[int, float], needed: Collection[int]) -> None:
        self._values, self._needed = values, needed
        self.has_zeroed = False

    def result(self, expression: Expression) -> float:
        if self._values and not math.isfinite(first := next(iter(self._values.values()))):
            is_blank = all(map(math.isnan, self._values.values()))
            if is_blank or first == math.inf:
                return first
        value = self._value(expression)
        if value is None:
            blank = next(position for position, entry in self._values.items() if math.isnan(entry))
            raise _NoValueError("the number is missing", blank)
        if abs(value) > LARGEST:
            raise _NoValueError(f"the result is past the limit of {LARGEST:g}", expression)
        return float(value)

    def _value(self, expression: Expression) -> Fraction | None:
        """None for a blank, or a multiple of one."""
        if isinstance(expression, Operation):
            return self._operate(expression)
        if isinstance(expression, Fraction):
            return expression
        value = self._values[expression]
        if math.isinf(value) or (math.isnan(value) and expression in self._needed):
            raise _NoValueError("the number is missing", expression)
        return None if math.isnan(value) else Fraction(repr(value))

    def _operate(self, operation: Operation) -> Fraction | None:
        left, right = self._value(operation.left), self._value(operation.right)
        if operation.sign in "+-":
            self.has_zeroed |= left is None or right is None
            return (left or Fraction(0)) + (right or 0) * (1 if operation.sign == "+" else -1)
        if operation.sign == "/" and left is not None and not right:
            cause = "the number is missing" if right is None else "cannot divide by 0"
            raise _NoValueError(cause, operation.right)
        if left is None or right is None:
            return None
        return left * right if operation.sign == "*" else left / right
