"""The report on a linear model, under its own names."""

import numpy as np

from coverpack._linear.model import UserModel
from coverpack._linear.solution import Solution
from coverpack._model.decimals import all_exact, exact, rounded
from coverpack._model.words import counted
from coverpack._report import sentences
from coverpack._report.report import Origin, Report
from coverpack._report.table import Column, Table, decimals_for, numbers, objects


def of_model(result: Solution, model: UserModel, origin: Origin) -> Report:
    amount, decimals, tables, values = None, 2, [], {}
    if result.objective is not None and result.values is not None:
        named = zip(model.column_names, result.values.tolist(), strict=True)
        values = {str(name): int(value) if value.is_integer() else value for name, value in named}
        decimals = decimals_for(objects([exact(result.objective)]), digits=12)
        amount = rounded(exact(result.objective), decimals)
        used = {name: value for name, value in values.items() if value}
        quantities = numbers("Value", all_exact(np.array(list(used.values()), float)))
        tables = [Table("Values", [Column("Variable", objects(used)), quantities], "variable")]
    status, tone = sentences.proof(result, model.maximise, "solution", decimals)
    if result.method == "highs":
        status += f" {result.credit}"
    if result.reason and not result.is_settled:
        status += f" {result.reason}."
    zeros = sum(not value for value in values.values())
    unlisted = [f"Not listed: {counted(zeros, 'variable')} at 0."] if zeros else []
    return Report(
        title="Solution",
        origin=origin,
        headline="No solution" if amount is None else "Objective",
        amount=amount,
        status=status,
        tone=tone,
        rules=["Minimums and all other rules are as the model states them."],
        tables=tables,
        footnotes=[*unlisted, sentences.method(result)],
        fields=lambda: result.to_dict() | {"values": values},
    )
