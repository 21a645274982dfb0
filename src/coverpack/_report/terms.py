"""How an award stands against the rules, and the rebates that it earns."""

from dataclasses import replace
from typing import Any

import numpy as np

from coverpack._engine.audit import standings
from coverpack._model.award import Standing
from coverpack._model.rules.rebates import tier_words
from coverpack._model.words import listing
from coverpack._report import sentences
from coverpack._report.ledger import Ledger
from coverpack._report.report import Report
from coverpack._report.table import Column, Table, objects


def with_terms(report: Report, ledger: Ledger) -> Report:
    problem, by_rule = ledger.problem, standings(ledger.problem, ledger.lines)
    found = [standing for own in by_rule.values() for standing in own]
    if not problem._forms.needs_bids:
        # A share and a number of items are said in a line, and need no table.
        binding = listing([standing.rule for standing in found if standing.binds])
        report = replace(report, footnotes=[f"Binding: {binding}."] * bool(binding) + [*report.footnotes])
    else:
        tables = [_rule_table(found, ledger)] if found else []
        untabled = sentences.rules(problem, but=by_rule)
        if "Rebate" in ledger.parts:
            tables.append(_rebate_table(ledger))
        elif problem._forms.tiers is not None:
            untabled.append("No rebate is earned.")
        report = replace(report, terms=tables, untabled=untabled)
    fields = report.fields
    return replace(report, fields=lambda: fields() | _fields(found, ledger))


def _earned(ledger: Ledger) -> list[tuple[int, str]]:
    """The line that holds each rebate, and its tier in words."""
    tiers, tier = ledger.problem._forms.tiers, ledger.lines.tier
    return (
        [] if tiers is None else [(k, tier_words(tiers, tier[k])) for k in np.flatnonzero(tier >= 0).tolist()]
    )


def _rule_table(found: list[Standing], ledger: Ledger) -> Table:
    columns = [
        Column("Rule", objects(standing.rule for standing in found), prose=True),
        Column("Binds", objects("yes" if standing.binds else "no" for standing in found)),
        Column(
            f"In this {ledger.words.solution}", objects(standing.detail for standing in found), prose=True
        ),
    ]
    return Table("Rules in force", columns, "rule")


def _rebate_table(ledger: Ledger) -> Table:
    earned, name_of = _earned(ledger), ledger.problem._item_name
    items = ledger.lines.item[[k for k, _ in earned]]
    winners, (spend, *_) = ledger.winners.searchsorted(items), ledger.by_winner.values()
    columns = [
        Column(ledger.words.item.title(), objects(map(name_of, items.tolist()))),
        Column("Tier reached", objects(words for _, words in earned), prose=True),
        Column("Spend", spend[winners], ledger.decimals, minor=1),
        Column("Rebate", ledger.by_winner["Rebate"][winners], ledger.decimals, adds_up=True),
    ]
    return Table("Rebates earned", columns, "rebate")


def _fields(found: list[Standing], ledger: Ledger) -> dict[str, Any]:
    lines, names = ledger.lines, ledger.problem.items or range(ledger.problem.shape[0])
    return {
        "standings": [standing._asdict() for standing in found],
        "rebates": [
            {"item": names[lines.item[k]], "tier": words, "amount": -float(lines.rebate[k])}
            for k, words in _earned(ledger)
        ],
    }
