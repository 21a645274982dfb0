"""Gather the terms, rules and rebates of a tender."""

from dataclasses import dataclass
from typing import Any, Self

from coverpack._files.options import Log
from coverpack._model.arguments import Floats
from coverpack._sheets.amounts import Amounts
from coverpack._sheets.bids import Bids
from coverpack._sheets.others import Others
from coverpack._sheets.rules import terms
from coverpack._sheets.rules.limits import Translator
from coverpack._sheets.rules.rebates import find_rebates, read_rebates
from coverpack._sheets.rules.scopes import Scopes
from coverpack._sheets.rules.sources import find_rules
from coverpack._sheets.rules.syntax import Rule
from coverpack._tables.table import Table


@dataclass(frozen=True)
class Tender:
    """What is written apart from the bids. It can be understood only once they are read."""

    rules: list[Rule]
    rebates: Table | None
    others: Others

    @classmethod
    def found_in(cls, others: Others, log: Log) -> Self:
        return cls(find_rules(others, log), find_rebates(others), others)

    def keywords(
        self, bids: Bids, dimensions: list[str] | None, demand: Floats | None, amounts: Amounts, log: Log
    ) -> dict[str, Any]:
        """For a `Selection`, except for those with a value for each bid."""
        sheet, decimal = bids.sheet, self.others.options.decimal
        limits = terms.supplier_limits(amounts)
        if self.rules:
            scopes = Scopes(bids, dimensions, self.others, log)
            translator = Translator(scopes, demand, amounts.signs, decimal or bids.decimal, log)
            limits += [limit for rule in self.rules for limit in translator.limits(rule)]
        rebates = (
            [] if self.rebates is None else read_rebates(self.rebates, bids, amounts.signs, decimal, log)
        )
        found: dict[str, Any] = {
            role: terms.pairs(bids, role) for role in ("requires", "conflicts") if role in sheet
        }
        found |= dict(limits=limits, rebates=terms.with_free_delivery(rebates, bids, amounts, log))
        found = {keyword: value for keyword, value in found.items() if value}
        return found | ({"max_count": terms.copies(bids, amounts)} if "max_count" in sheet else {})
