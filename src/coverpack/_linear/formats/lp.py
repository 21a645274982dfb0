"""Read CPLEX's LP format, with what Gurobi, GLPK, CBC, SCIP, PuLP and Pyomo add to it."""

import math

from coverpack._files.errors import quote
from coverpack._linear.formats.draft import OBJECTIVE, Draft, Malformed, Numbers, cut_off, not_linear
from coverpack._linear.formats.lp_tokens import (
    END,
    NO_NAME_START,
    NOT_LINEAR,
    NUMBER_START,
    RELATIONS,
    Tokens,
)
from coverpack._model.decimals import exact

_INFINITY = ("inf", "infinity")
_TURNED = {"<": ">", ">": "<", "=": "="}


def read_lp(text: str) -> Draft:
    tokens = Tokens(text)
    if not any(token.lower() == "end" for token in reversed(tokens.all)):
        raise cut_off("End", "LP")
    try:
        return _Reader(tokens).read()
    except Malformed as error:
        raise Malformed(str(error), tokens.line()) from None


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self._draft, self._numbers = tokens, Draft(), Numbers()
        self._binary: set[int] = set()

    def read(self) -> Draft:
        tokens, draft, section = self._tokens, self._draft, ""
        while section != "end":
            if tokens.peek() == END:
                raise cut_off("End", "LP")
            if heading := tokens.heading(draft.columns):
                section, length = heading
                tokens.enter(length)
                if section in ("min", "max"):
                    self._objective(section)
            else:
                self._statement(section)
        if tokens.peek() != END:
            raise Malformed("the model goes on after End")
        for column in self._binary:
            draft.lower[column] = max(draft.lower.get(column, 0), 0)
            draft.upper[column] = min(draft.upper.get(column, 1), 1)
        draft.integer |= self._binary
        return draft

    def _statement(self, section: str) -> None:
        lists = {"integer": self._draft.integer, "binary": self._binary, "semi": self._draft.semi}
        if section == "rows":
            self._row()
        elif section == "bounds":
            self._bound()
        elif section in lists:
            if (name := self._tokens.peek()) not in self._draft.columns:
                self._draft.warnings.append(f"the {section} column {quote(name)} is used nowhere")
            lists[section].add(self._column())
        elif section in NOT_LINEAR:
            raise not_linear(NOT_LINEAR[section])
        else:
            raise self._tokens.unexpected("+, - or Subject To" if section else "Minimize or Maximize")

    def _objective(self, sense: str) -> None:
        tokens, is_second = self._tokens, self._draft.sense is not None
        self._draft.state_sense(sense)
        if is_second or tokens.all[tokens.at : tokens.at + 3] == ["multi", "-", "objectives"]:
            raise not_linear("several objectives")
        self._label()
        if not self._ends_objective():
            self._draft.constant = self._terms(OBJECTIVE)

    def _label(self) -> str | None:
        """Some writers start a label with a digit, which splits it in two."""
        tokens = self._tokens
        split = tokens.peek()[0] in NUMBER_START and tokens.peek(2) == ":" and tokens.peek(1) not in RELATIONS
        if tokens.peek(1) != ":" and not split:
            return None
        name = tokens.take() + (tokens.take() if split else "")
        tokens.take()
        return name

    def _row(self) -> None:
        tokens, draft = self._tokens, self._draft
        if (name := self._label()) is None and not tokens.starts_line() and draft.row_names:
            raise tokens.unexpected("a new line, as the right-hand side is one number")
        sides = dict([side]) if (side := self._leading_side()) else {}
        constant = self._terms(len(draft.row_names))
        if not sides or tokens.peek() in RELATIONS:
            relation = self._relation()
            if sides and {relation, *sides} != {"<", ">"}:
                raise Malformed("the two relations of a range must both be <= or both be >=")
            sides[relation] = self._number()
        if tokens.peek() in ("->", "<->"):
            raise not_linear("indicator constraints")
        if constant:
            sides = {relation: float(exact(side) - exact(constant)) for relation, side in sides.items()}
        lower, upper = sides.get(">", sides.get("=", -math.inf)), sides.get("<", sides.get("=", math.inf))
        draft.add_row(name or f"R{len(draft.row_names)}", lower, upper)

    def _leading_side(self) -> tuple[str, float] | None:
        """A number and a relation before the columns, turned to read as if they came after."""
        tokens = self._tokens
        signed = tokens.peek() in ("+", "-")
        word = tokens.peek(signed)
        is_number = word[0] in NUMBER_START or word.lower() in _INFINITY
        if not is_number or tokens.peek(signed + 1) not in RELATIONS or word in self._draft.columns:
            return None
        start, value, relation = tokens.at, self._number(), self._relation()
        # In "0 >= -3", the first number is a row with no terms.
        if tokens.peek(tokens.peek() in ("+", "-"))[0] in NUMBER_START and self._ends_after_number():
            tokens.at = start
            return None
        return _TURNED[relation], value

    def _ends_after_number(self) -> bool:
        tokens, start = self._tokens, self._tokens.at
        self._number()
        ends, tokens.at = tokens.starts_line(), start
        return ends

    def _terms(self, row: int) -> float:
        """Read a sum, and give its constant. This loop takes most of the time, so it keeps its own place."""
        tokens, draft, constant = self._tokens, self._draft, 0.0
        words, at, first = tokens.all, tokens.at, True
        while (word := words[at]) in ("+", "-") or (first and word not in RELATIONS):
            value, first = 1.0, False
            while word in ("+", "-"):
                value, at = -value if word == "-" else value, at + 1
                word = words[at]
            tokens.at = at
            if word[0] in NUMBER_START:
                value *= self._numbers[word]
                if math.isinf(value):
                    raise Malformed(f"the coefficient {word} is infinite")
                at += 2 if words[at + 1] == "*" else 1
                word, tokens.at = words[at], at
                if word[0] in NO_NAME_START or (row == OBJECTIVE and self._ends_objective()):
                    constant = float(exact(constant) + exact(value))
                    continue
            elif word[0] in NO_NAME_START:
                raise not_linear("quadratic terms") if word == "[" else tokens.unexpected("a term")
            draft.entry_rows.append(row)
            draft.entry_columns.append(draft.columns[word])
            draft.entry_values.append(value)
            at += 1
        tokens.at = at
        if word in ("[", "*", "^"):
            raise not_linear("quadratic terms")
        return constant

    def _ends_objective(self) -> bool:
        return self._tokens.heading() is not None and self._tokens.starts_line()

    def _relation(self) -> str:
        if self._tokens.peek() not in RELATIONS:
            raise self._tokens.unexpected("+, -, <=, >= or =")
        return RELATIONS[self._tokens.take()]

    def _number(self) -> float:
        tokens = self._tokens
        sign = -1 if tokens.peek() in ("+", "-") and tokens.take() == "-" else 1
        if tokens.peek()[0] not in NUMBER_START and tokens.peek().lower() not in _INFINITY:
            raise tokens.unexpected("a number")
        value = sign * self._numbers[tokens.peek()]
        tokens.take()
        return value + 0.0

    def _column(self) -> int:
        if self._tokens.peek()[0] in NO_NAME_START:
            raise self._tokens.unexpected("a column")
        return self._draft.columns[self._tokens.take()]

    def _bound(self) -> None:
        tokens, draft = self._tokens, self._draft
        sides = [side] if (side := self._leading_side()) else []
        column = self._column()
        if not sides and tokens.peek().lower() == "free":
            tokens.take()
            sides = [(">", -math.inf)]  # CBC writes it after an upper bound that stays
        elif tokens.peek() in RELATIONS:
            sides.append((self._relation(), self._number()))
        elif not sides:
            tokens.at -= 1
            raise tokens.unexpected("a bound or a heading")
        for relation, value in sides:
            if relation != "<":
                draft.lower[column] = value
            if relation != ">":
                draft.upper[column] = value
