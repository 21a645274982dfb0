"""Arguments that carry labels, such as data frames, are matched by label and not by position."""

import reprlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from coverpack._model import arguments, sparse
from coverpack._model.arguments import Extent, Floats
from coverpack._model.frames import Labelled, Labels, flattened, index_labels, take_apart
from coverpack._model.sparse import Cells

_PLAIN = frozenset({np.ndarray, list, tuple, int, float})
_PLAIN_OR_ABSENT = _PLAIN | {type(None)}


def are_plain(*values: Any) -> bool:
    """Whether none of them can have labels or be sparse."""
    return _PLAIN_OR_ABSENT.issuperset(map(type, values))


@dataclass(slots=True)
class Axis:
    """The items or the dimensions. The first labels that it meets set its order, unless its names do."""

    keyword: str
    names: tuple[str, ...] | None = None
    labels: Labels | None = None
    source: str = ""
    """The argument that the labels came from."""
    lone_headers: tuple[Any, ...] = ()
    """Those of frames with one column, which may only say what it holds, as in ``frame[["price"]]``."""

    @classmethod
    def of(cls, keyword: str, given: Any) -> "Axis":
        """From the keyword's value. Names in a pandas series bring its index, as the other columns do."""
        if given is None:
            return cls(keyword)
        if isinstance(given, Axis):
            return cls(keyword, given.names, given.labels, given.source)
        index = index_labels(given.index) if hasattr(given, "iloc") and given.ndim == 1 else None
        return cls(keyword, arguments.names(keyword, given), index or None, keyword)

    def order(self, argument: str, given: Labels | None) -> list[int] | None:
        """Where each item or dimension is in an argument. None if the argument is in order as it stands."""
        if given is None or given == self.labels or not len(given):
            return None
        if isinstance(given, range) and not _are_numbered(self.labels):
            self._adopt(argument, self.labels or given)
            return None
        is_text, texts = isinstance(given[0], str), _texts(given)
        labels = self.labels and _texts(self.labels)
        for own in filter(None, (self.names, labels) if is_text else (labels, self.names)):
            if texts == list(own):
                return None
            if len(texts) == len(own) == len(set(own)) and set(texts) == set(own):
                position = {text: k for k, text in enumerate(texts)}
                return [position[text] for text in own]
        if is_text and self.names:
            raise self._mismatch(argument, texts, self.keyword, self.names)
        if labels and (_are_numbered(given) or not isinstance(self.labels, range)):
            raise self._mismatch(argument, texts, self.source, labels)
        self._adopt(argument, given)
        return None

    def _adopt(self, argument: str, labels: Labels) -> None:
        if labels is not self.labels:
            self.labels, self.source = labels, argument

    def final_names(self) -> tuple[str, ...] | None:
        """The names, or else the labels as text if they tell more than the positions do."""
        labels = self.labels or (self.lone_headers[:1] if len(set(self.lone_headers)) == 1 else None)
        if self.names is None and labels and not isinstance(labels, range):
            texts = tuple(_texts(labels))
            self.names = texts if len(set(texts)) == len(texts) else None
        return self.names

    def shown(self, position: int) -> str:
        known = self.names or self.labels or ()
        return repr(known[position]) if position < len(known) else str(position)

    def _mismatch(self, argument: str, given: Sequence[str], source: str, own: Sequence[str]) -> ValueError:
        theirs, mine = Counter(given), Counter(own)
        extra, missing = (
            [key for key in theirs if key not in mine],
            [key for key in mine if key not in theirs],
        )
        causes = [f"it {verb} {_some(keys)}" for verb, keys in (("has", extra), ("lacks", missing)) if keys]
        cause = " and ".join(causes) or f"{_some([k for k in mine if mine[k] + theirs[k] > 2])} is repeated"
        return ValueError(
            f"the labels of {argument} do not match the {self.keyword}"
            f"{'' if source == self.keyword else f' of {source}'}: {cause}; "
            "correct them, or pass a plain array (.to_numpy()) to go by position"
        )


class Axes(NamedTuple):
    """Checks an argument as `arguments.numbers` does, and puts it in the order of the problem."""

    items: Axis
    dimensions: Axis

    def cells(self, name: str, value: Any, **kind: Any) -> tuple[Cells, Extent]:
        """For shape (n, m), or (n,) where that stands for (n, 1). A sparse array stays sparse."""
        if type(value) in _PLAIN:
            return arguments.numbers(name, value, **kind)
        if sparse.is_sparse(value):
            return sparse.numbers(name, value, **kind)
        if (found := take_apart(name, value)) is None:
            return arguments.numbers(name, value, **kind)
        values, rows, columns = found
        if columns is not None and len(columns) == 1:
            self.dimensions.lone_headers += () if isinstance(columns, range) else tuple(columns)
            columns = None
        self._refuse_transposed(name, rows, columns)
        values = _taken(values, self.items.order(name, rows), 0)
        values = _taken(values, self.dimensions.order(name, columns), 1)
        return arguments.numbers(name, values, shown=(self.items.shown, self.dimensions.shown), **kind)

    def by_item(self, name: str, value: Any, **kind: Any) -> tuple[Floats, Extent]:
        """For shape (n,)."""
        return _along(self.items, name, value, kind)

    def by_dimension(self, name: str, value: Any, **kind: Any) -> tuple[Floats, Extent]:
        """For shape (m,)."""
        return _along(self.dimensions, name, value, kind)

    def _refuse_transposed(self, name: str, rows: Labels | None, columns: Labels | None) -> None:
        items, dimensions = (set(axis.names or axis.labels or ()) for axis in self)
        if (
            rows
            and isinstance(columns, list)
            and items != dimensions
            and (set(rows), set(columns)) == (dimensions, items)
        ):
            raise ValueError(f"{name} has a row for each dimension and a column for each item; transpose it")


def _along(axis: Axis, name: str, value: Any, kind: dict[str, Any]) -> tuple[Floats, Extent]:
    if type(value) in _PLAIN:
        return arguments.numbers(name, value, **kind)
    if hasattr(value, "tocoo") and (value.ndim == 1 or 1 in value.shape):
        value = value.toarray().ravel()
    if (found := take_apart(name, value)) is None:
        return arguments.numbers(name, value, **kind)
    return arguments.numbers(name, in_order(axis, name, found), shown=(axis.shown,), **kind)


def in_order(axis: Axis, name: str, found: Labelled) -> NDArray[Any]:
    """The values of a series, a mapping, or a frame of one column or one row, in the order of the axis."""
    values, labels = flattened(name, found)
    return _taken(values, axis.order(name, labels), 0)


def _taken(values: NDArray[Any], order: list[int] | None, axis: int) -> NDArray[Any]:
    return values if order is None else values.take(order, axis)


def _are_numbered(labels: Labels | None) -> bool:
    """Whether they are numbers other than the positions, as an index is after sorting or filtering."""
    return isinstance(labels, list) and isinstance(labels[0], int | float)


def _texts(labels: Labels) -> list[str]:
    return [label if type(label) is str else _text(label) for label in labels]


def _text(label: Any) -> str:
    if isinstance(label, tuple):
        return " / ".join(map(_text, label))
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def _some(labels: list[str]) -> str:
    return ", ".join(map(reprlib.repr, labels[:3])) + (f" and {len(labels) - 3:,} more" * (len(labels) > 3))
