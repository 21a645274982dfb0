"""The report on a result."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coverpack._engine.pricing import price
from coverpack._model.answer import Answer
from coverpack._model.award import Lines
from coverpack._model.decimals import exact, rounded
from coverpack._model.problem import Problem
from coverpack._model.sparse import Sparse
from coverpack._model.words import counted, listing, words_for
from coverpack._report import minimums, sentences, terms
from coverpack._report.ledger import Ledger
from coverpack._report.report import Origin, Report
from coverpack._report.table import objects

UNNAMED = Origin()


def of_result(
    result: Answer,
    origin: Origin = UNNAMED,
    line_option: str = 'minimums="line"',
    per_line: Answer | None = None,
) -> Report:
    """`per_line` is the result with minimums per line, if known, and `line_option` how the reader gets it."""
    problem, words = result.problem, words_for(result.problem)
    (n, m), lines = problem.shape, _lines(result)
    ledger = None if result.objective is None else Ledger(problem, lines)
    status, tone = sentences.proof(
        result, result.problem.maximise, words.solution, 2 if ledger is None else ledger.decimals
    )
    report = Report(
        title=words.solution.title(),
        origin=origin,
        headline=f"No {words.solution}",
        status=status,
        tone=tone,
        rules=sentences.rules(result.problem),
        hints=_line_hint(ledger, line_option, per_line),
        footnotes=[f"{counted(n, words.item)}, {counted(m, words.dimension)}. {sentences.method(result)}"],
        fields=lambda: result.to_dict() | {"award": records(problem, lines)},
    )
    return report if ledger is None else replace(priced(report, ledger), surplus=minimums.surplus(ledger))


def priced(report: Report, ledger: Ledger) -> Report:
    """The report with an award's total and tables, and how it stands against the rules."""
    note = f"Amounts are rounded to {ledger.decimals} decimals, up or down so that they add up."
    report = replace(
        report,
        headline=f"Total {ledger.words.value}",
        amount=rounded(ledger.total, ledger.decimals),
        tables=ledger.tables(),
        ledger=ledger,
        footnotes=[note, *report.footnotes] if ledger.is_rounded else report.footnotes,
    )
    return terms.with_terms(report, ledger)


def columns(result: Answer) -> dict[str, NDArray[Any]]:
    return _columns(result.problem, _lines(result))


def records(problem: Problem, lines: Lines) -> list[dict[str, Any]]:
    """The rows of `Result.table` as plain values, with None for no limit."""
    table = {key: column.tolist() for key, column in _columns(problem, lines).items()}
    table["upper"] = [None if math.isinf(upper) else upper for upper in table["upper"]]
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _columns(problem: Problem, lines: Lines) -> dict[str, NDArray[Any]]:
    value, forms = words_for(problem).value, problem._forms
    money = {f"variable_{value}": lines.variable, f"fixed_{value}": lines.fixed}
    money |= {} if forms.line_cost is None else {"line_cost": lines.line_cost}
    money |= {} if forms.tiers is None else {"rebate": lines.rebate}
    money[f"total_{value}"] = lines.totals()
    return {
        "item": objects(problem.items)[lines.item] if problem.items else lines.item,
        "dimension": objects(problem.dimensions)[lines.dimension] if problem.dimensions else lines.dimension,
        **({} if forms.copies is None else {"count": lines.copies}),
        "quantity": lines.quantity,
        "lower": lines.lower,
        "upper": lines.upper,
        f"unit_{value}": lines.unit,
    } | {key: amounts.astype(float) for key, amounts in money.items()}


def _lines(result: Answer) -> Lines:
    problem = result.problem
    if result.counts is None or result._stored_quantities is None:
        return price(problem, np.zeros(problem.fixed.shape, bool), Sparse.filled(problem.shape, 0))
    return price(problem, result.counts, result._stored_quantities)


def _line_hint(ledger: Ledger | None, option: str, per_line: Answer | None) -> list[str]:
    forced = [] if ledger is None else minimums.forced_lines(ledger)
    effect = "that may cost less" if forced else ""
    if per_line is not None and per_line.objective is not None:
        if ledger is None:
            effect = "there is then an award"
        elif (saving := ledger.total - rounded(exact(per_line.objective), ledger.decimals)) > 0:
            effect = f"that saves {'' if per_line.status == 'optimal' else 'at least '}{ledger.money(saving)}"
        elif per_line.status == "optimal":
            effect = ""
    cause = f"The rule on minimums forces {listing(forced, 4)}. " if forced else ""
    return [f"{cause}If lines can be awarded one by one, use {option}: {effect}."] if effect else []
