"""From a rule in words to `Limit`s."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from coverpack._files.errors import FileError, quote, some
from coverpack._files.options import Log
from coverpack._model.arguments import Bools, Floats
from coverpack._model.limit import Limit
from coverpack._model.rows import ITEM_MEASURES
from coverpack._model.sparse import Sparse
from coverpack._sheets.rules.scopes import Level, Scope, Scopes
from coverpack._sheets.rules.syntax import Rule
from coverpack._sheets.signs import Signs
from coverpack._tables import numbers
from coverpack._tables.table import from_rows

_MOST_LIMITS = 10_000


@dataclass(frozen=True)
class _Cover:
    """What a sum covers: at each level a mask, or nothing for all."""

    masks: dict[Level, Bools]
    labels: tuple[str, ...] = ()

    def narrowed(self, level: Level, mask: Bools, *labels: str) -> Self:
        masks = self.masks | {level: mask & self.masks.get(level, True)}
        return replace(self, masks=masks, labels=self.labels + labels)

    def indices(self, level: Level) -> Any:
        return np.flatnonzero(self.masks[level]) if level in self.masks else None


class Translator:
    def __init__(
        self, scopes: Scopes, demand: Floats | None, signs: Signs, decimal: str | None, log: Log
    ) -> None:
        self._scopes, self._demand, self._signs, self._decimal, self._log = (
            scopes,
            demand,
            signs,
            decimal,
            log,
        )

    def limits(self, rule: Rule) -> list[Limit]:
        prefers: Level = "item" if rule.measure in ITEM_MEASURES else "dimension"
        scopes = {header: self._scopes.of(header, rule, prefers) for header in rule.headers}
        rule = self._checked(rule, scopes)
        amount, is_share = self._amount(rule)
        cover = _Cover({})
        for header, value in rule.where:
            cover = cover.narrowed(scopes[header].level, scopes[header].having(value, rule))
        # A share of the whole award has other weights for each group, so each is a limit of its own.
        of_award = is_share and rule.measure != "quantity"
        per = [scopes[header] for header in rule.per]
        native = None if of_award else _native(per, rule.if_selected)
        if rule.if_selected and not (native and native.is_own_name and native.level == "item"):
            raise rule.error("'if selected' needs 'per supplier', and an amount or a share of the demand")
        covers = [cover]
        for scope in (scope for scope in per if scope is not native):
            covers = [part for whole in covers for part in _divided(whole, scope)]
            if len(covers) > _MOST_LIMITS:
                raise rule.error(f"it has over {_MOST_LIMITS:,} groups")
        if of_award:
            return [self._share_of_award(rule, part, amount) for part in covers]
        return [self._plain(rule, part, native, amount, is_share) for part in covers]

    def _checked(self, rule: Rule, scopes: dict[str, Scope]) -> Rule:
        for header, scope in scopes.items():
            if rule.measure in ITEM_MEASURES and scope.level != "item":
                if rule.measure == "selected" and scope.is_own_name:
                    rule = replace(rule, measure="lines")  # the suppliers of a product
                else:
                    raise rule.error(
                        f"{quote(header)} differs within a supplier, so only its lines can be counted"
                    )
            if header in rule.per and (scope.codes < 0).any():
                self._log.warnings.append(
                    str(rule.error(f"what is blank under {quote(header)} is in no group"))
                )
            is_each = header in rule.per and scope.is_own_name and scope.level == "item"
            if is_each and rule.sign != "<=" and not rule.if_selected:
                cause = "it holds for every supplier; for the winners only, end it with 'if selected'"
                self._log.warnings.append(str(rule.error(cause)))
        return rule

    def _amount(self, rule: Rule) -> tuple[Fraction, bool]:
        """The number, and whether it is a share."""
        text = rule.amount.removesuffix("%").strip()
        table = from_rows([[text]], "", delimiter=",")
        try:
            if numbers.split(text) is None:
                raise FileError(f"{quote(rule.amount)} is not an amount or a percentage")
            (found,) = numbers.read_numbers(table, table.columns, None if _is_plain(text) else self._decimal)
        except FileError as error:
            error.cause, error.file, error.row, error.column = rule.error(error.cause).args
            raise
        value, is_share = Fraction(repr(float(found.values[0]))), text != rule.amount
        if found.measures or (found.currencies and (is_share or rule.measure != "spend")):
            raise rule.error(f"{quote(rule.amount)} must be a plain number in the sheet's own unit")
        for sign in found.currencies.values():
            self._signs.check_currency(sign, rule.error(""))
        if value < 0 and (is_share or rule.measure != "spend"):
            raise rule.error("the amount cannot be negative")
        if 0 < value < 1 and not is_share:
            self._log.warnings.append(
                str(rule.error(f"{text} is read as an amount; a share needs its % sign"))
            )
        return (value / 100 if is_share else value), is_share

    def _plain(
        self, rule: Rule, cover: _Cover, native: Scope | None, amount: Fraction, is_share: bool
    ) -> Limit:
        per: Any = None
        if native is not None:
            per = native.level if native.is_own_name else [native.labels[max(k, 0)] for k in native.codes]
            if (native.codes < 0).any():
                cover = cover.narrowed("item", native.codes >= 0)
        bound: Any = float(amount)
        if is_share:
            if self._demand is None:
                raise rule.error("a percentage of quantity is of the demand, but there is none")
            demands = np.array([Fraction(repr(entry)) for entry in self._demand.tolist()])
            if per == "dimension":
                bound = (amount * demands).astype(float)
            else:
                bound = float(amount * demands[cover.masks.get("dimension", slice(None))].sum())
        return Limit(
            rule.measure,
            per=per,
            items=cover.indices("item"),
            dimensions=cover.indices("dimension"),
            weights=self._of_bids(cover.masks["bid"].astype(float)) if "bid" in cover.masks else 1,
            if_selected=rule.if_selected,
            **_bounds(rule, bound, cover),
        )

    def _share_of_award(self, rule: Rule, cover: _Cover, share: Fraction) -> Limit:
        """part <= share * whole is (1 - share) * part - share * rest <= 0."""
        scopes, masks = self._scopes, cover.masks
        inside, outside = float(1 - share), float(-share)
        if masks.keys() <= {"item"}:
            weights: Any = np.where(masks.get("item", np.ones(scopes.shape[0], bool)), inside, outside)
        else:
            owners: dict[Level, Any] = {
                "item": scopes.item,
                "dimension": scopes.dimension,
                "bid": slice(None),
            }
            covered = np.all([mask[owners[level]] for level, mask in masks.items()], axis=0)
            weights = self._of_bids(np.where(covered, inside, outside))
        return Limit(rule.measure, weights=weights, **_bounds(rule, 0, cover))

    def _of_bids(self, values: Floats) -> Sparse:
        return Sparse.of(self._scopes.shape, self._scopes.cell, values)


def _is_plain(text: str) -> bool:
    """Whether the digits can be read only one way, whatever decimal mark the sheet has."""
    parts = numbers.split(text)
    return parts is not None and not re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", parts.digits)


def _native(per: list[Scope], if_selected: bool) -> Scope | None:
    """The grouping that one `Limit` can state by itself. Of several, that with the most groups."""
    fitting = [s for s in per if s.level == "item" or (s.is_own_name and not if_selected)]
    return max(
        fitting, key=lambda scope: (if_selected and scope.is_own_name, len(scope.labels)), default=None
    )


def _divided(cover: _Cover, scope: Scope) -> Iterator[_Cover]:
    for code, label in enumerate(scope.labels):
        part = cover.narrowed(scope.level, scope.codes == code, label)
        if part.masks[scope.level].any():
            yield part


def _bounds(rule: Rule, bound: Any, cover: _Cover) -> dict[str, Any]:
    return dict(
        at_least=None if rule.sign == "<=" else bound,
        at_most=None if rule.sign == ">=" else bound,
        name=f"{rule.name}, for {some(cover.labels)}" if cover.labels else rule.name,
    )
