"""Turn what a caller passes into checked arrays and names, with errors that name the place."""

import difflib
import math
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from coverpack import _core

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Integers = NDArray[np.int64]

Extent = tuple[float, int]
"""The largest finite size in an array, and its number of decimals (-1 if it fits no decimal grid)."""

_Record = TypeVar("_Record")

LARGEST = 1e15
MAX_CELLS = 200_000_000
_READY = (np.ndarray, int, float)


Shown = Sequence[Callable[[int], str]]
"""How a message shows a position along each axis."""


def numbers(
    name: str, value: Any, *, signed: bool = False, endless: bool = False, shown: Shown = ()
) -> tuple[Floats, Extent]:
    """Return a private copy of `value` as floats. With `endless`, infinity and None mean no limit."""
    copied = _core.copy_and_scan(value, MAX_CELLS) if type(value) in _READY else None
    array, (least, most, infinite, decimals) = copied or _scanned(_as_floats(name, value, endless, shown))
    if not (least >= (-LARGEST if signed else 0) and most <= LARGEST and (endless or not infinite)):
        raise _bad_number(name, array, signed, endless, shown)
    return array, (max(most, -least, 0.0), decimals)


def _scanned(array: Floats) -> tuple[Floats, "_core._Extent"]:
    return array, _core.scan(array)


def _as_floats(name: str, value: Any, endless: bool, shown: Shown) -> Floats:
    if type(value) is not np.ndarray and hasattr(value, "filled") and np.any(value.mask):
        raise ValueError(f"{name} has masked entries; fill them first")
    try:
        array = np.asarray(value)
    except (ValueError, TypeError):
        raise ValueError(_uneven(name, value)) from None
    if array.ndim > 2:
        raise ValueError(f"{name} has {array.ndim} axes, but at most 2 are allowed")
    if array.size > MAX_CELLS:
        raise ValueError(f"{name} has {array.size:,} entries, past the limit of {MAX_CELLS:,}")
    if array.dtype.kind not in "iuf":
        entries = np.asarray(value, dtype=object)
        floats = [_as_float(place(name, at, shown), entry, endless) for at, entry in np.ndenumerate(entries)]
        array = np.reshape(floats, entries.shape)
    elif array.dtype.kind == "f" and isinstance(value, list | tuple) and _has_short_floats(value, array.ndim):
        array = np.array([_entries_as_printed(entry) for entry in value])
    return as_printed(array).astype(np.float64, order="C")


def as_printed(array: NDArray[Any]) -> NDArray[Any]:
    """A float32 0.1 means 0.1, not 0.10000000149."""
    if array.dtype.kind != "f" or array.itemsize >= 8:
        return array
    distinct, which = np.unique(array, return_inverse=True)
    return distinct.astype(str).astype(np.float64)[which.ravel()].reshape(array.shape)


def _has_short_floats(rows: Any, axes: int) -> bool:
    """Whether a list may hold float32, which numpy widens when it stands beside other numbers."""
    return not {float, int, np.float64, np.int64}.issuperset(map(type, chain(*rows) if axes == 2 else rows))


def _entries_as_printed(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_entries_as_printed(entry) for entry in value]
    return as_printed(np.asarray(value))


def _as_float(where: str, entry: object, endless: bool) -> float:
    if entry is None and endless:
        return math.inf
    if isinstance(entry, bool) or not isinstance(entry, Real | Decimal):
        raise ValueError(f"{where} must be a number, not {reprlib.repr(entry)}")
    try:
        return float(str(entry) if isinstance(entry, np.float32 | np.float16) else entry)
    except (OverflowError, ValueError):
        raise ValueError(f"{where} must be a number of at most {LARGEST:g} in size") from None


def _uneven(name: str, value: Any) -> str:
    if isinstance(value, list | tuple):
        sizes = [len(row) if isinstance(row, list | tuple | np.ndarray) else 1 for row in value]
        for index, size in enumerate(sizes):
            if size != sizes[0]:
                return f"{name}[{index}] has length {size}, but {name}[0] has length {sizes[0]}"
    return f"{name} must be a number, a list of numbers, or rows of numbers of one length"


def _bad_number(name: str, array: Floats, signed: bool, endless: bool, shown: Shown) -> ValueError:
    good = (array >= (-LARGEST if signed else 0)) & (array <= LARGEST) | (endless & (array == math.inf))
    index = first(~good)
    value = float(array[index])
    if math.isnan(value):
        cause = "is NaN, but must be a number"
    elif value < 0 and not signed:
        cause = f"is {show(value)}, but cannot be negative"
    elif math.isinf(value):
        cause = "is infinite; only upper, capacity, max_count and at_most may be"
    else:
        cause = (
            f"is {value:g}, past the limit of {LARGEST:g} in size" + endless * "; for no limit, use infinity"
        )
    return ValueError(f"{place(name, index, shown)} {cause}")


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array


def first(mask: Bools) -> tuple[int, ...]:
    """The position of the first true entry."""
    return tuple(int(k) for k in np.unravel_index(mask.argmax(), mask.shape))


def place(name: str, index: tuple[int, ...], shown: Shown = ()) -> str:
    parts = [show(k) for show, k in zip(shown, index, strict=False)] or map(str, index)
    return f"{name}[{', '.join(parts)}]" if index else name


def show(value: float) -> str:
    """A number for a message: every digit, with thousands separators."""
    return f"{int(value):,}" if float(value).is_integer() else f"{float(value):,}"


def shaped(name: str, array: Floats, shape: tuple[int, ...]) -> Floats:
    """Broadcast a scalar, read (n,) as (n, 1), refuse any other shape, and make the array read-only."""
    if array.shape != shape:
        if array.ndim == 0:
            array = _core.filled(shape, array.item())
        elif (*array.shape, 1) == shape:
            array.setflags(write=False)
            return array.reshape(shape)
        else:
            raise ValueError(f"{name} has shape {array.shape}, but must be a scalar or have shape {shape}")
    array.setflags(write=False)
    return array


def require_few_cells(n: int, m: int) -> None:
    if n * m > MAX_CELLS:
        raise ValueError(f"{n:,} items times {m:,} dimensions is past the limit of {MAX_CELLS:,}")


def counts(
    name: str, value: Any, shape: tuple[int, ...], read: Callable[[str, Any], tuple[Floats, Extent]] = numbers
) -> Integers:
    array, (_, decimals) = read(name, value)
    if decimals:
        index = first(array != np.rint(array))
        raise ValueError(f"{place(name, index)} is {show(array[index])}, but must be a whole number")
    whole = shaped(name, array, shape).astype(np.int64)
    whole.setflags(write=False)
    return whole


def listed(name: str, value: Any, what: str) -> list[Any]:
    if isinstance(value, np.ndarray):
        value = as_printed(value).tolist()
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise ValueError(f"{name} must be a list of {what}, not {reprlib.repr(value)}")
    return list(value)


def names(name: str, value: Any) -> tuple[str, ...]:
    given = listed(name, value, "names")
    seen: dict[str, int] = {}
    for index, entry in enumerate(given):
        if not isinstance(entry, str):
            raise ValueError(f"{name}[{index}] must be a string, not {reprlib.repr(entry)}")
        if seen.setdefault(str(entry), index) != index:
            raise ValueError(f"{name}[{index}] repeats the name {entry!r} of {name}[{seen[entry]}]")
    return tuple(seen)


def positions(where: str, entries: Iterable[Any], known: tuple[str, ...] | None, count: int) -> list[int]:
    """Resolve indices and names. `where` is a format string that takes the entry's number."""
    index_of = {name: index for index, name in enumerate(known or ())}
    found = []
    for k, entry in enumerate(entries):
        if isinstance(entry, str):
            if entry not in index_of:
                hint = nearest(entry, index_of) if known else "; the problem has no names for them"
                raise ValueError(f"{where.format(k)}: nothing is called {entry!r}{hint}")
            found.append(index_of[entry])
        elif (
            isinstance(entry, Real)
            and not isinstance(entry, bool)
            and 0 <= float(entry) < count
            and entry % 1 == 0
        ):
            found.append(int(float(entry)))
        else:
            wanted = f"a name or an index from 0 to {count - 1}"
            raise ValueError(f"{where.format(k)} must be {wanted}, not {reprlib.repr(entry)}")
    return found


def columns(name: str, rows: Any, fields: tuple[str, ...]) -> list[Any]:
    """A list or an array of rows, as one sequence a field."""
    if hasattr(rows, "columns"):  # a data frame
        rows = list(zip(*(np.asarray(rows[key]) for key in rows.columns), strict=True))
    if isinstance(rows, np.ndarray) and rows.shape[1:] == (len(fields),):
        return list(rows.T)
    form = f"({', '.join(fields)})"
    rows = listed(name, rows, f"rows {form}")
    are_plain = set(map(type, rows)) <= {list, tuple} and set(map(len, rows)) == {len(fields)}
    for k, row in enumerate(() if are_plain else rows):
        if not isinstance(row, list | tuple | np.ndarray) or len(row) != len(fields):
            raise ValueError(f"{name}[{k}] must be a row {form}")
    return list(zip(*rows, strict=True)) or [()] * len(fields)


def indices(where: str, column: Any, known: tuple[str, ...] | None, count: int) -> Integers:
    """As `positions`, and quick for a long column of indices."""
    if isinstance(column, np.ndarray) or set(map(type, column)) == {int}:
        array = np.asarray(column)
        is_whole = array.dtype.kind in "iu" or (array.dtype.kind == "f" and (array == np.rint(array)).all())
        if is_whole and not np.count_nonzero((array < 0) | (array >= count)):
            return array.astype(np.int64)
        column = array.tolist()
    return np.array(positions(where, column, known, count), np.int64)


def record(kind: type[_Record], where: str, entry: Any) -> _Record:
    """An object of a dataclass, from one or from a dict of its fields."""
    if isinstance(entry, kind):
        return entry
    if not isinstance(entry, (dict, Mapping)):
        raise ValueError(
            f"{where} must be a {kind.__name__} or a dict of its fields, not {reprlib.repr(entry)}"
        )
    try:
        return kind(**entry)
    except ValueError as error:
        raise ValueError(f"{where}: {error}") from None
    except TypeError:
        fields = list(vars(kind)["__dataclass_fields__"])
        for key in entry.keys() - set(fields):
            raise ValueError(f"{where}: unknown key {reprlib.repr(key)}{nearest(str(key), fields)}") from None
        raise ValueError(f"{where} lacks the key {fields[0]!r}") from None


def nearest(word: str, choices: Iterable[str]) -> str:
    """The end of a message that suggests the closest choice, if one is close."""
    folded = {choice.casefold(): choice for choice in choices}
    word = word.casefold()
    matches = difflib.get_close_matches(word, folded, 1, 0.5) or [key for key in folded if word in key]
    return f"; did you mean {folded[matches[0]]!r}?" if matches else ""


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {reprlib.repr(value)}")
    return value
