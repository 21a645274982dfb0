"""The plain forms that rules lower themselves to, for the engine, the final check and the formulations."""

from dataclasses import dataclass

from coverpack._model.arguments import Bools, Floats, Integers
from coverpack._model.price_breaks import PriceBreaks
from coverpack._model.rows import ITEM_MEASURES, Rows, Tiers
from coverpack._model.sparse import Cells


@dataclass(slots=True)
class Forms:
    """What a problem's rules add to it. The defaults add nothing."""

    # Windows
    optional_lines: bool = False
    """Whether a cell may stay empty although its switch is on."""
    breaks: PriceBreaks | None = None
    incremental: bool = False
    """Whether a window's price holds only for the units beyond the window before it."""
    share: float | None = None
    """Every window ends at this part of its dimension's demand, rounded down to a whole step."""
    pack: Cells | None = None
    """What each cell's quantity is a multiple of; 0 for nothing."""
    line_cost: Cells | None = None
    """Paid by each cell whose quantity is above 0."""

    # Counts
    copies: Floats | None = None
    """How often each item may be taken, if not just once."""
    always: tuple[int, ...] = ()
    never: tuple[int, ...] = ()
    """The items whose switch is on, or off, in every solution."""
    fewest: int | None = None
    most: int | None = None
    """Bounds on the number of switches that are on."""
    per_item: tuple[Integers, Integers] | None = None
    """The same bounds for the switches of each item."""
    closed: Bools | None = None
    """The cells of an assignment whose switch is off in every solution."""

    # Linear rows
    rows: tuple[Rows, ...] = ()
    tiers: Tiers | None = None

    @property
    def whole_steps(self) -> bool:
        """Whether quantities move in whole steps, since the best ones need not be at the ends of windows."""
        if self.pack is None and self.line_cost is None and self.tiers is None:
            return bool(self.rows) and any(rows.measure not in ITEM_MEASURES for rows in self.rows)
        return True

    @property
    def needs_bids(self) -> bool:
        """Whether only the core's view by bid can state these forms."""
        return bool(self.rows) or self.copies is not None or self.whole_steps

    @property
    def counts_spend(self) -> bool:
        """Whether spend decides anything besides the objective."""
        return self.tiers is not None or any(rows.measure == "spend" for rows in self.rows)
