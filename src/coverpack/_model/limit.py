"""A limit as the user states it. `limit_rows` checks it against a problem."""

import reprlib
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from coverpack._model import arguments, sparse
from coverpack._model.rows import ITEM_MEASURES, MEASURES, Measure


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on a weighted sum over items or cells, for the `limits` of a `Selection`.

    Parameters
    ----------
    measure
        Of an item: "selected" (0 or 1) or "count". Of a cell: "lines" (1 if its quantity is above 0),
        "quantity" or "spend". Spend is the variable cost or profit, before rebates.
    at_least, at_most
        A number. With `per`, also an array over all items or dimensions, or a mapping by name or label.
        None, and a name that a mapping lacks, stand for no bound.
    per
        None for one sum, "item" or "dimension" for one each, or a label for each item, for one sum a label.
    items, dimensions
        What the sums cover, by index or name. All, by default.
    weights
        Shape (n,) or (n, m), of either sign: what each term is multiplied by.
    if_selected
        With ``per="item"``: the limit holds only for items that are selected.
    name
        What reports and reasons call it.

    Examples
    --------
    >>> import coverpack
    >>> two_sources = coverpack.Limit("lines", per="dimension", at_least=2)
    >>> problem = coverpack.Selection(demand=10, upper=[10, 10], unit_cost=[1, 2], limits=[two_sources])
    >>> coverpack.solve(problem).quantities.ravel().tolist()
    [9, 1]
    """

    measure: Measure
    _: KW_ONLY
    at_least: Any = None
    at_most: Any = None
    per: Any = None
    items: Any = None
    dimensions: Any = None
    weights: Any = 1
    if_selected: bool = False
    name: str | None = None

    def __post_init__(self) -> None:
        arguments.one_of("measure", self.measure, MEASURES)
        per = self.per if isinstance(self.per, str) else None
        if self.at_least is None and self.at_most is None:
            raise ValueError("a limit needs at_least, at_most or both")
        if per not in (None, "item", "dimension"):
            raise ValueError(f"per must be None, 'item', 'dimension' or a label for each item, not {per!r}")
        if self.measure in ITEM_MEASURES and (per == "dimension" or self.dimensions is not None):
            raise ValueError(f"{self.measure!r} is summed over items and knows no dimensions; take 'lines'")
        if not isinstance(self.if_selected, bool | np.bool_):
            raise ValueError(f"if_selected must be True or False, not {reprlib.repr(self.if_selected)}")
        if self.if_selected and per != "item":
            raise ValueError("if_selected needs per='item'")
        if self.name is not None and not isinstance(self.name, str):
            raise ValueError(f"name must be a string, not {reprlib.repr(self.name)}")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Limit) and all(
            _same(value, getattr(other, key)) for key, value in vars(self).items()
        )

    def __hash__(self) -> int:
        return hash((self.measure, self.name))


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, Mapping) and isinstance(second, Mapping):
        return {str(key): bound for key, bound in first.items()} == {
            str(key): bound for key, bound in second.items()
        }
    return sparse.same(first, second)
