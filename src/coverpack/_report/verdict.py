"""The report on an award that was checked."""

from typing import Any

from coverpack._engine.audit import Audit
from coverpack._model.award import Fault
from coverpack._model.words import counted
from coverpack._report import sentences
from coverpack._report.award import priced, records
from coverpack._report.ledger import Ledger
from coverpack._report.report import Origin, Report


def of_audit(audit: Audit, origin: Origin, line_option: str) -> Report:
    problem, faults = audit.problem, audit.faults
    ledger = Ledger(problem, audit.lines)
    solution = ledger.words.solution
    hint = f"If lines can be awarded one by one, check with {line_option}."
    report = Report(
        title=f"Check of {'an award' if solution == 'award' else 'a solution'}",
        origin=origin,
        headline="",
        status=f"Not valid: {counted(len(faults), 'fault')}."
        if faults
        else f"Valid: the {solution} meets every limit and rule.",
        tone="bad" if faults else "good",
        rules=sentences.rules(problem),
        faults=[fault.message for fault in faults],
        hints=[hint] if any(fault.rule == "minimums" for fault in faults) else [],
        fields=lambda: {
            "valid": not faults,
            "objective": float(audit.objective),
            "faults": [_record(audit, fault) for fault in faults],
            "award": records(problem, audit.lines),
        },
    )
    return priced(report, ledger)


def _record(audit: Audit, fault: Fault) -> dict[str, Any]:
    record = fault._asdict()
    for key, names in (("item", audit.problem.items), ("dimension", audit.problem.dimensions)):
        if names and record[key] is not None:
            record[key] = names[record[key]]
    return record
