"""Recognise a bid tabulation: one block of columns a bidder.

Either the headers repeat, under a row of names, or each header holds its bidder's name, as in "Acme price".
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from coverpack._files import names
from coverpack._files.errors import quote, some
from coverpack._sheets.columns import contents, vocabulary, wording
from coverpack._sheets.columns.vocabulary import USUAL
from coverpack._sheets.layouts.wide import Block, Wide, header_texts
from coverpack._tables import numbers, units
from coverpack._tables.header import headed
from coverpack._tables.table import Cell, Table, text_of

_ROWS_SEARCHED, _ROWS_OF_NAMES = 60, 12
_GENERIC = re.compile(
    r"(\W*+(apparent|low|lowest|bid|bidder|vendor|supplier|contractor|no|name|\d++(st|nd|rd|th)?))*\W*", re.I
)
_DESCRIPTION = "one block of columns a bidder"


def find_blocks(table: Table) -> Wide | None:
    for position in np.flatnonzero(table.filled_counts() > 1)[:_ROWS_SEARCHED].tolist():
        texts = [" ".join(text_of(cell).split()) for cell in table.row(position)]
        if sum(map(numbers.is_amount, filter(None, texts))) * 2 > sum(map(bool, texts)):
            continue
        if wide := _repeated(table, position, texts) or _prefixed(table, position, texts):
            bidders = [block for block in wide.blocks if not wording.is_reference(block.name)]
            references = tuple(block for block in wide.blocks if block not in bidders)
            return replace(wide, blocks=bidders, references=references) if bidders else None
    return None


def _price_rank(header: str) -> int | None:
    """How surely a header within a block is its price; lower is surer."""
    match = vocabulary.match(header) or wording.as_amount(header)
    if match and match.kind in ("unit_price", "?cost"):
        return match.rank + 20 * (match.kind == "?cost")
    return {"bid": 40, "quote": 40, "offer": 40, "unit": 50, "each": 50}.get(names.key(header))


def _repeated(table: Table, position: int, texts: list[str]) -> Wide | None:
    for _, prices in sorted(_price_columns(texts)):
        body = headed(table, header_texts(table, position), position)
        if sum(contents.is_numeric(body.columns[k]) for k in prices) < 1:
            continue
        keys = [_field_key(text) for text in texts]
        if _is_summary(table, position, keys, prices):
            del prices[0]
        prices = sorted([*prices, *_spelt_otherwise(table, position, texts, prices)])
        spans = _spans(keys, prices)
        labels = _bidders(table, position, spans)
        if labels is None:
            continue
        spelling = {_field_key(text): text for text in reversed(texts)}
        blocks = []
        for label, price, span in zip(labels, prices, spans, strict=True):
            rest = {spelling[_field_key(texts[k])]: k for k in span if texts[k] and k != price}
            blocks.append(Block(label, {texts[prices[0]]: price} | rest))
        return Wide(body, table.take(slice(position + 1)), blocks, "supplier", _DESCRIPTION)
    return None


def _spelt_otherwise(table: Table, position: int, texts: list[str], prices: list[int]) -> list[int]:
    """The prices of bidders with a header of their own. Each stands under a name, as the others do."""
    found = {
        k
        for lead in {0, _lead(list(map(_field_key, texts)), prices)}
        for row in (list(map(text_of, cells)) for cells in _rows_above(table, position))
        if all(row[k - lead] and row.count(row[k - lead]) == 1 for k in prices)
        for k in range(lead, len(texts))
        if k not in prices and _is_name(row[k - lead]) and row.count(row[k - lead]) == 1
        if _price_rank(texts[k]) is not None
        and contents.is_numeric(table.columns[k].take(slice(position + 1, None)))
    }
    headers = list(dict.fromkeys(texts[k] for k in [prices[0], *sorted(found)]))
    currencies, measures, scales, periods = map(set, zip(*map(units.unit_of, headers), strict=True))
    if len(scales) > 1 or any(len(stated - {""}) > 1 for stated in (currencies, measures, periods)):
        raise table.error(
            f"the bidders' prices are in different units: {some(map(quote, headers))}", position
        )
    return list(found)


def _field_key(header: str) -> str:
    """Programs number the headers that repeat: Price, Price.1, Price.2."""
    return names.letters(re.sub(r"(?<=\D)[._]\d+$", "", header)) + re.sub(r"[^$€£%]", "", header)


def _price_columns(texts: list[str]) -> list[tuple[int, list[int]]]:
    """The positions of each header of a price that repeats, with its rank."""
    positions: dict[str, list[int]] = {}
    for k, text in enumerate(texts):
        positions.setdefault(_field_key(text), []).append(k)
    repeated = [found for key, found in positions.items() if key and len(found) > 1]
    return [(rank, found) for found in repeated if (rank := _price_rank(texts[found[0]])) is not None]


def _lead(keys: list[str], prices: list[int]) -> int:
    """How many columns before its price each block has: as many as all the blocks agree on."""
    room = min(prices[0], *(second - first - 1 for first, second in pairwise(prices)))
    lead = 0
    while lead < room and len({keys[k - lead - 1] for k in prices}) == 1 and keys[prices[0] - lead - 1]:
        lead += 1
    return lead


def _is_summary(table: Table, position: int, keys: list[str], prices: list[int]) -> bool:
    """Whether the first price is no bidder's, such as the best one: the names show that it lacks a block."""
    if len(prices) < 3 or (lead := _lead(keys, prices[1:])) <= _lead(keys, prices):
        return False
    starts = [k - lead for k in prices[1:]]
    is_named = any(all(row[k] != "" for k in starts) for row in _rows_above(table, position))
    return is_named and keys.count(keys[starts[0]]) == len(starts)


def _rows_above(table: Table, position: int) -> list[list[Cell]]:
    return list(map(table.row, range(max(0, position - _ROWS_OF_NAMES), position)))


def _spans(keys: list[str], prices: list[int]) -> list[range]:
    lead = _lead(keys, prices)
    starts = [k - lead for k in prices]
    usual, end = set(keys[starts[0] : starts[-1]]), prices[-1] + 1
    while end < len(keys) and keys[end] in usual and keys[end] not in keys[starts[-1] : end]:
        end += 1
    return [range(start, stop) for start, stop in pairwise([*starts, end])]


def _bidders(table: Table, position: int, spans: list[range]) -> list[str] | None:
    """From the row above the header that names the most. A name is over its address, and under "Bidder 1"."""
    ranked = []
    for row in _rows_above(table, position):
        texts = [
            next((" ".join(text_of(row[k]).split()) for k in span if row[k] != ""), "") for span in spans
        ]
        texts = [text if texts.count(text) == 1 else "" for text in texts]
        side = [vocabulary.kind_of(text_of(cell)) for cell in row[: spans[0].start] if cell != ""]
        is_full = 2 * sum(map(_is_name, texts)) > len(texts)
        ranked.append((is_full, side[-1:] == ["supplier"], texts))
    ranked.sort(key=lambda entry: entry[:2], reverse=True)
    labels = []
    for over in zip(*(texts for *_, texts in ranked), strict=True):
        preferred = (text for test in (wording.is_estimate, _is_name, bool) for text in over if test(text))
        labels.append(next(preferred, ""))
    if sum(map(bool, labels)) < 2:
        return None
    letters = [table.columns[span.start].letter for span in spans]
    return [
        label if label and labels.count(label) == 1 else f"{label or 'Bidder'} (column {letter})"
        for label, letter in zip(labels, letters, strict=True)
    ]


def _is_name(text: str) -> bool:
    return not (_GENERIC.fullmatch(text[:40]) or numbers.is_amount(text))


def _prefixed(table: Table, position: int, texts: list[str]) -> Wide | None:
    fields: dict[str, dict[str, int]] = {}
    for k, text in enumerate(texts):
        if parts := _split(text):
            fields.setdefault(parts[0], {}).setdefault(parts[1], k)
        elif (
            (match := vocabulary.match(text))
            and match.kind in ("unit_price", "supplier")
            and match.rank <= USUAL
        ):
            return None
    blocks = []
    for name, own in fields.items():
        ranks = {header: rank for header in own if (rank := _price_rank(header)) is not None}
        # "Labour cost" beside "Material cost" is a part of one price, and no bidder's.
        if ranks and (len(own) > len(ranks) or any("price" in header for header in ranks)):
            price = min(ranks, key=ranks.__getitem__)
            blocks.append(Block(name, {"price": own.pop(price)} | own))
    if sum(not wording.is_reference(block.name) for block in blocks) < 2:
        return None
    body = headed(table, texts, position)
    return Wide(body, table.take(slice(position + 1)), blocks, "supplier", _DESCRIPTION)


def _split(header: str) -> tuple[str, str] | None:
    """A name, and the longest usual header before or after it."""
    cuts = [(m.start(), m.end()) for m in re.finditer(r"[\s_:|(-]+", header[:100])]
    options = [(header[:a], header[b:]) for a, b in cuts] + [
        (header[b:].rstrip(")"), header[:a]) for a, b in cuts
    ]
    for name, field in sorted(options, key=lambda option: -len(option[1])):
        kind = vocabulary.kind_of(field) if wording.is_known(field) else None
        if (kind and kind not in vocabulary.TEXT_KINDS) or wording.is_total(field):
            is_firm = re.search(r"[^\W\d]", name) and (
                not wording.is_known(name) or wording.is_reference(name)
            )
            return (name, field.lower()) if is_firm else None
    return None
