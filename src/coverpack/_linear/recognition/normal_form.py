"""A model while it is being rewritten, and the way back to its own columns.

Rows and columns keep their numbers. One that is removed only loses its entries.
"""

from typing import NamedTuple

import numpy as np

from coverpack._linear.model import Matrix, UserModel
from coverpack._linear.recognition import groups
from coverpack._linear.recognition.decimals import FLOAT_NOISE, row_noise, snap
from coverpack._model.arguments import Bools, Floats, Integers


class Misfit(ValueError):
    """The model is not known to be one of our problems."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place} does not fit a selection or assignment problem: {cause}")


class Contradiction(Exception):
    """The row or the bounds that this names cannot hold, so the model has no solution."""


class _Substitution(NamedTuple):
    replaced: Bools
    offset: Floats
    terms: Matrix
    most: float = np.inf


class NormalForm:
    """It minimises `constant + cost @ x`. `live` columns are those that no substitution has removed."""

    def __init__(self, model: UserModel) -> None:
        sign = -1 if model.maximise else 1
        self.model, self.matrix, self.noise = model, model.matrix, row_noise(model)
        self.cost, self.constant = sign * snap(model.objective), sign * model.constant
        self.row_lower, self.row_upper = model.row_lower.copy(), model.row_upper.copy()
        self.lower, self.upper = snap(model.column_lower), snap(model.column_upper)
        self.integer, self.live = model.integer.copy(), np.ones(model.shape[1], bool)
        self.namesake = np.arange(model.shape[1])
        """The model's column after which each is named."""
        self.bounded_by = np.full(model.shape[1], -1)
        """A row that has become a bound of each column."""
        self.blur = float(self.noise.max(initial=FLOAT_NOISE))
        """The most noise in any number that was worked out from rows, where a big M may have cancelled."""
        self._substitutions: list[_Substitution] = []

    @property
    def binary(self) -> Bools:
        return self.integer & (self.lower >= 0) & (self.upper <= 1)

    def column(self, index: int | np.integer) -> str:
        return self.model.column(self.namesake[index])

    def row(self, index: int | np.integer) -> str:
        """A row that was added goes by the name of its first column."""
        if index < self.model.shape[0]:
            return self.model.row(index)
        return self.column(self.matrix.indices[self.matrix.indptr[index]])

    def limits_over(
        self, rows: Integers, divisor: Floats, less: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The least and the most of (a row's sum - less) / divisor."""
        limits, noise, sizes = np.array([self.row_lower[rows], self.row_upper[rows]]), self.noise[rows], None
        if less is not None:
            limits, sizes = limits - less, (np.abs(limits) + np.abs(less)) / divisor
        ends = snap(limits / divisor, noise, sizes)
        if sizes is not None and (noise > FLOAT_NOISE).any():
            self.blur = max(self.blur, _magnified(noise, ends, sizes).max())
        is_turned = divisor < 0
        return np.where(is_turned, ends[1], ends[0]), np.where(is_turned, ends[0], ends[1])

    def drop_rows(self, dropped: Bools) -> None:
        if dropped.any():
            self.row_lower[dropped], self.row_upper[dropped] = -np.inf, np.inf
            self.matrix = self.matrix.take(~dropped[self.matrix.rows])

    def add_binaries(self, namesakes: Integers, lower: float = 0) -> Integers:
        count, (rows, columns) = len(namesakes), self.matrix.shape
        for name, value in dict(cost=0, lower=lower, upper=1, integer=True, live=True, bounded_by=-1).items():
            setattr(self, name, np.append(getattr(self, name), np.full(count, value)))
        self.namesake = np.append(self.namesake, self.namesake[namesakes])
        self.matrix = Matrix(self.matrix.rows, self.matrix.indices, self.matrix.data, (rows, columns + count))
        return np.arange(columns, columns + count)

    def add_entries(self, rows: Integers, columns: Integers, data: Floats) -> None:
        matrix, shape = self.matrix, (len(self.noise), len(self.cost))
        joined = (
            np.append(matrix.rows, rows),
            np.append(matrix.indices, columns),
            np.append(matrix.data, data),
        )
        self.matrix = Matrix.of(*joined, shape)

    def add_links(self, columns: Integers, gates: Integers, lower: Floats, upper: Floats) -> None:
        """Rows that say lower * gate <= column <= upper * gate."""
        count = len(columns)
        rows = len(self.noise) + np.arange(2 * count)
        self.noise = np.append(self.noise, np.full(2 * count, FLOAT_NOISE))
        self.row_lower = np.append(self.row_lower, np.repeat([0, -np.inf], count))
        self.row_upper = np.append(self.row_upper, np.repeat([np.inf, 0], count))
        data = np.concatenate([np.ones(2 * count), -lower, -upper])
        self.add_entries(np.tile(rows, 2), np.concatenate([columns, columns, gates, gates]), data)

    def fix(self, columns: Integers, values: Floats) -> None:
        nothing = np.zeros(0, np.int64)
        self.substitute(columns, values, nothing, nothing, np.zeros(0))
        self.live[columns], self.lower[columns], self.upper[columns] = False, 0, 0

    def indicate(self, switches: Integers, counts: Integers) -> None:
        """Remove binaries that are in no row, and that are to be 1 where these counts are above 0."""
        self.substitute(switches, np.zeros(len(switches)), switches, counts, np.ones(len(counts)))
        self._substitutions[-1] = self._substitutions[-1]._replace(most=1)
        self.live[switches], self.upper[switches] = False, 0

    def substitute(
        self, columns: Integers, offsets: Floats, targets: Integers, sources: Integers, weights: Floats
    ) -> None:
        """Replace each of `columns` by its offset, plus weight * source for the terms that target it.

        A column may be a source of its own replacement. The caller sees to the bounds.
        """
        count = len(self.cost)
        replaced, offset = groups.marked(columns, count), np.zeros(count)
        offset[columns] = offsets
        terms = Matrix.of(targets, sources, weights, (count, count))
        self._substitutions.append(_Substitution(replaced, offset, terms))
        self.constant = float(
            _total(np.zeros(count + 1, int), np.append(self.cost * offset, self.constant), 1)[0]
        )
        costs = np.append(self.cost * ~replaced, self.cost[terms.rows] * terms.data)
        self.cost = _total(np.append(np.arange(count), terms.indices), costs, count)

        hit = self.matrix.take(replaced[self.matrix.indices])
        if offsets.any():
            rows = np.append(np.arange(len(self.noise)), hit.rows)
            self.row_lower, self.row_upper = (
                self._row_totals(
                    rows, np.append(limits, -hit.data * offset[hit.indices]), np.arange(len(limits))
                )
                for limits in (self.row_lower, self.row_upper)
            )
        kept, lengths = self.matrix.take(~replaced[self.matrix.indices]), terms.lengths[hit.indices]
        self.matrix = kept
        if lengths.any():
            term = groups.runs(terms.indptr[hit.indices], lengths)
            places = np.append(kept.places, np.repeat(hit.rows, lengths) * count + terms.indices[term])
            places, entry = np.unique(places, return_inverse=True)
            data = np.append(kept.data, np.repeat(hit.data, lengths) * terms.data[term])
            self.matrix = Matrix.of(
                *np.divmod(places, count), self._row_totals(entry, data, places // count), kept.shape
            )

    def _row_totals(self, group: Integers, terms: Floats, rows: Integers) -> Floats:
        """Sums for these rows, whose noise grows by what cancels."""
        noise = self.noise[rows]
        sums = _total(group, terms, len(rows), noise)
        np.maximum.at(self.noise, rows, _magnified(noise, sums, groups.sums(group, np.abs(terms), len(rows))))
        self.blur = max(self.blur, self.noise.max(initial=0))
        return sums

    def restore(self, values: Floats) -> Floats:
        """The model's own columns, from those of the normal form."""
        for replaced, offset, terms, most in reversed(self._substitutions):
            count = len(offset)
            parts = np.append(offset, terms.data * values[terms.indices])
            sums = _total(np.append(np.arange(count), terms.rows), parts, count)
            values = np.where(replaced, np.minimum(sums, most), values[:count])
        values = values[: self.model.shape[1]]
        return np.where(self.model.integer, np.rint(values), values) + 0.0


def _total(group: Integers, terms: Floats, count: int, noise: Floats | float = FLOAT_NOISE) -> Floats:
    """Sums of decimals, without what rounding adds to them."""
    sums, sizes = (groups.sums(group, part, count) for part in (terms, np.abs(terms)))
    return snap(sums, noise, sizes * np.sqrt(np.bincount(group, minlength=count)))


def _magnified(noise: Floats, results: Floats, sizes: Floats) -> Floats:
    """The noise of differences of long numbers, given the sizes of their parts."""
    growth = np.abs(sizes / results)
    return noise * np.where((noise > FLOAT_NOISE) & np.isfinite(growth), growth, 1)
