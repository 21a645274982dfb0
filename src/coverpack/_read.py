"""`coverpack.read`: loading a file, with messages that speak of keywords and with Python's warnings."""

import inspect
import os
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

from coverpack._files.errors import Setting, command_with, spell_keywords
from coverpack._files.options import LISTS, Options
from coverpack._load import load, settled
from coverpack._model.assignment import Assignment
from coverpack._model.selection import Selection


def read(
    path: Any,
    format: str | None = None,
    index: int = 0,
    *,
    sheet: str | Sequence[str] | None = None,
    rows: str | None = None,
    layout: Literal["bid_rows", "supplier_columns", "supplier_rows", "blocks"] | None = None,
    columns: Mapping[str, str | None] | None = None,
    ignore: str | Sequence[str] | None = None,
    no_bid: str | Sequence[str] | None = None,
    where: Mapping[str, Any] | None = None,
    demand: Any = None,
    capacity: Any = None,
    fixed_cost: Any = None,
    limit: str | Sequence[str] | None = None,
    limits: Any = None,
    rebates: Any = None,
    indivisible: bool | Mapping[str, Any] = False,
    problem: Literal["selection", "assignment"] | None = None,
    min_per_item: int | None = None,
    max_per_item: int | None = None,
    sense: Literal["min", "max"] | None = None,
    discounts: Literal["all_units", "incremental"] | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> Selection | Assignment:
    """Read a problem from a bid sheet, JSON, an MPS or LP model, or a benchmark layout.

    What may have been misread, such as an ignored column that looks like a cost, gives a `UserWarning`.

    Parameters
    ----------
    path
        A path, "-" for standard input, an open file, or a pandas or polars data frame.
    format
        "json", "csv", "tsv", "xlsx", "xls", "ods", "mps", "lp", "knapsack", "pisinger", "jooken", "mknap",
        "mknap2", "single_sink", "warehouse", "uncapacitated_warehouse", "generalized_assignment",
        "multiple_knapsack", "set_cover", "unbounded", "multiple_choice", "khan" or "conflicts".
        By default the content decides.
    index
        Which problem of a file that holds several, from 0.
    sheet
        The workbook's sheet that holds the bids, or several with the same columns.
    rows
        The rows that hold the bids and their header, such as "5-40", where a sheet has several such tables.
    layout
        One row a bid, a grid with one column or one row a supplier, or one block of columns a bidder.
        By default the sheet decides.
    columns
        A header or an expression by role, such as ``{"unit_price": "price + freight"}``. None leaves the role
        unfilled.
    ignore
        The headers of columns that play no part.
    no_bid
        Words, such as "by others", that stand in a price's place and mean that there is no bid.
    where
        Keep the rows that have this value, or one of these values, under each header.
    demand, capacity, fixed_cost
        An amount, amounts by product (by supplier for `fixed_cost`), or a table of them: the name of
        another sheet, a path or a data frame.
    limit
        A rule in words, or a list of them, such as "quantity per Region <= 40%".
    limits, rebates
        Rules, and a table of rebates: the name of another sheet, a path or a data frame. By default, the
        sheets called Rules and Rebates, which "" leaves out.
    indivisible
        The bids that are taken whole or not at all: True for all, or values by header as in `where`.
    problem
        Whether a sheet states a `Selection` or an `Assignment`. By default its headers decide.
    min_per_item, max_per_item
        For an assignment sheet, the least and the most dimensions that an item is assigned to.
    sense
        Whether the values are costs ("min") or profits ("max"), in a sheet, a generalized assignment file
        or a model that does not say.
    discounts
        How price breaks apply, as in `Selection`.
    decimal
        The decimal mark, for a sheet that does not settle what 1,200 means.
    encoding
        The encoding of a text file that has no byte-order mark.

    Raises
    ------
    FileError
        If the file cannot be read, is wrong or is ambiguous.
    """
    arguments = dict(locals())
    spelling, command = spell_keywords.set(True), command_with.set(partial(_call_with, arguments))
    try:
        loaded = settled(load(**arguments))
    finally:
        spell_keywords.reset(spelling)
        command_with.reset(command)
    for warning in loaded.warnings:
        warnings.warn(warning, stacklevel=2)
    return loaded.problem


def _call_with(arguments: dict[str, Any], settings: list[Setting]) -> str:
    """The call of `read` again, with more options."""

    def shown(name: str, value: Any) -> str:
        if isinstance(value, os.PathLike):
            value = os.fspath(value)
        return repr(value) if isinstance(value, str | int | float | dict | list | tuple) else name

    changed = dict(arguments)
    for name, value, key in settings:
        if name in LISTS:
            changed[name] = [*(getattr(Options(**{name: changed[name]}), name) or ()), value]
        else:
            earlier = changed[name] if isinstance(changed[name], Mapping) else {}
            changed[name] = value if key is None else {**earlier, key: value}
    source = shown("source", changed.pop("path"))
    defaults = inspect.signature(read).parameters
    given = [f"{name}={shown(name, v)}" for name, v in changed.items() if v is not defaults[name].default]
    return f"coverpack.read({', '.join([source, *given])})"
