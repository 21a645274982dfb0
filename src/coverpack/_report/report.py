"""What a report says, in the order in which it is read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from coverpack._report.ledger import Ledger
from coverpack._report.table import Table

Tone = Literal["good", "fair", "bad"]


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where the problem came from, and what was noticed in reading it."""

    name: str = ""
    currency: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    ignored: Sequence[str] = ()
    """The columns of numbers that play no part in the problem."""

    @property
    def caveats(self) -> list[str]:
        """What stands beside the verdict, which holds only for the columns that were read."""
        columns = f"column{'s' * (len(self.ignored) > 1)} {', '.join(self.ignored)}"
        return [f"Not taken into account: the numbers in {columns}."] if self.ignored else []


@dataclass(frozen=True, kw_only=True)
class Report:
    title: str
    origin: Origin
    headline: str
    """What `amount` is, or why there is none."""
    amount: Decimal | None = None
    """Already rounded to the decimals that are shown."""
    status: str
    tone: Tone
    rules: list[str]
    terms: Sequence[Table] = ()
    """Which rules bind, and the rebates that are earned."""
    untabled: list[str] | None = None
    """`rules` without the clauses that `terms` repeat."""
    faults: Sequence[str] = ()
    tables: Sequence[Table] = ()
    scenarios: Sequence[Table] = ()
    """Tables with the same columns, which come before the others."""
    surplus: Sequence[str] = ()
    hints: Sequence[str] = ()
    footnotes: Sequence[str] = ()
    ledger: Ledger | None = None
    """For the charts."""
    fields: Callable[[], dict[str, Any]]
    """The findings as plain values, for programs. They can be large, so they are made on request."""

    @property
    def rules_beside_terms(self) -> list[str]:
        return self.rules if self.untabled is None else self.untabled

    def money(self, grouped: bool = True) -> str:
        """The amount with its currency."""
        text, currency = format(self.amount, "z,f" if grouped else "zf"), self.origin.currency
        if not currency:
            return text
        return f"{text} {currency}" if currency.isalpha() or text.startswith("-") else currency + text
