"""The plain forms that rules lower themselves to, for the engine, the final check and the formulations."""

from dataclasses import dataclass

from coverpack._model.arguments import Bools, Integers
from coverpack._model.price_breaks import PriceBreaks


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

    # Counts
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
