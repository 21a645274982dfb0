"""The report on a result and its scenarios."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

from coverpack._engine.dropped_rules import statements
from coverpack._engine.scenarios import Scenario, counts, winners
from coverpack._model.answer import Answer, Status
from coverpack._model.decimals import exact, exactly, rounded
from coverpack._model.words import listing, words_for
from coverpack._report.report import Report
from coverpack._report.sentences import gap_text
from coverpack._report.table import Column, Table, decimals_for, objects

_FIELDS = ("status", "stopped_by", "objective", "bound", "gap", "reason")


def with_scenarios(report: Report, best: Answer, scenarios: list[Scenario]) -> Report:
    """The report on the best result, with the scenarios set against it."""
    item = words_for(best.problem).item
    scenarios = sorted(scenarios, key=lambda scenario: scenario.rank)
    fewer = [scenario for scenario in scenarios if scenario.at_most is not None]
    losses = [scenario for scenario in scenarios if scenario.without is not None]
    dropped = [scenario for scenario in scenarios if scenario.at_most is None and scenario.without is None]
    totals = [exact(r.objective) for r in (best, *(s.result for s in scenarios)) if r.objective is not None]
    decimals = decimals_for(objects(totals), report.ledger.decimals if report.ledger else 0)
    tables, footnotes = [], []
    for title, group, possible in (
        (f"With fewer {item}s", fewer, len(counts(best))),
        ("Losing a winner", losses, len(winners(best))),
        ("Dropping a rule", dropped, 0),
    ):
        if group:
            tables.append(_table(title, best, group, decimals))
        if len(group) < possible:
            footnotes.append(
                f"{title}: {len(group):,} of {possible:,} scenarios were solved (see --scenarios)."
            )
    if best.objective is not None and (count := len(statements(best.problem))) > len(dropped):
        footnotes.append(
            f"Dropping a rule: {len(dropped):,} of {count:,} rules are listed. "
            "The others save nothing, or were not reached (see --scenarios)."
        )
    return replace(
        report,
        title="Comparison",
        scenarios=tables,
        footnotes=[*footnotes, *report.footnotes],
        fields=lambda: {
            "best": _record(best, best),
            "at_most": [{"count": s.at_most} | _record(best, s.result) for s in fewer],
            "without": [{"item": _key(best, s.without)} | _record(best, s.result) for s in losses],
            "without_rule": [
                {"rule": s.name.removeprefix("without ")} | _record(best, s.result) for s in dropped
            ],
        },
    )


def _table(title: str, best: Answer, group: list[Scenario], decimals: int) -> Table:
    assert best.objective is not None
    words, base = words_for(best.problem), rounded(exact(best.objective), decimals)
    results = [scenario.result for scenario in group]
    totals = [None if r.objective is None else rounded(exact(r.objective), decimals) for r in results]
    with exactly():
        changes = [None if total is None else total - base for total in totals]
    shares = [None if change is None or not base else change / abs(base) for change in changes]
    sizes = [None if r.objective is None else Decimal(len(winners(r))) for r in results]
    outcomes = [_outcome(best, scenario) for scenario in group]
    for k in range(len(group) - 1):
        if group[k].at_most and results[k + 1].status is Status.INFEASIBLE:
            outcomes[k] = "infeasible"  # for the reason in the next row
    columns = [
        Column("Scenario", objects(scenario.name for scenario in group)),
        Column(f"Total {words.value}", objects(totals), decimals),
        Column("Change", objects(changes), decimals, signed=True, minor=1),
        Column("Change %", objects(shares), 2, percent=True, signed=True, minor=2),
        Column(f"{words.item.title()}s", objects(sizes), 0, minor=3),
        Column("Outcome", objects(outcomes), prose=True),
    ]
    return Table(title, columns, "scenario")


def _outcome(best: Answer, scenario: Scenario) -> str:
    result = scenario.result
    if result.status is Status.INFEASIBLE:
        return f"infeasible: {result.reason}"
    if result.gap is None:
        return f"unknown: {result.reason or 'stopped before a solution was found'}"
    before, after = set(winners(best)), set(winners(result))
    parts = [
        f"{verb} {listing([best.problem._item_name(i) for i in sorted(items)], 3)}"
        for verb, items in (("adds", after - before), ("drops", before - after - {scenario.without}))
        if items
    ] or [f"the same {words_for(best.problem).item}s" if before == after else "the other winners remain"]
    if result.status is not Status.OPTIMAL:
        parts.append(f"within {gap_text(result.gap)}" if math.isfinite(result.gap) else "not proved optimal")
    return "; ".join(parts)


def _key(result: Answer, item: int | None) -> str | int | None:
    return result.problem.items[item] if result.problem.items and item is not None else item


def _record(best: Answer, result: Answer) -> dict[str, Any]:
    plain = result._with(selected=None, quantities=None).to_dict()
    change = None
    if result.objective is not None and best.objective is not None:
        change = type(result.objective)(exact(result.objective) - exact(best.objective))
    return {key: plain[key] for key in _FIELDS} | {
        "change": change,
        "winners": [_key(result, item) for item in winners(result)],
    }
