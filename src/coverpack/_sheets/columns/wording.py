"""Read a header that is not a usual name by its words, which may be abbreviated.

A header is a usual name with further words, as in "Est. annual demand" or "max_power". Those words can leave
its meaning alone, or show that it measures something else, as in "Max lead time" or "Last year's price".
"""

import re
from functools import lru_cache

from coverpack._sheets.columns import vocabulary
from coverpack._sheets.columns.vocabulary import CLEAR, FILLERS, LABELS, NAME_KINDS, PHRASES, USUAL, Match
from coverpack._tables import units


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_QUANTITIES = _set(
    """qty unit volume amount order size lot batch purchase buy supply capacity output power generation
    gen production load level flow throughput tonnage shipment allocation award commitment dispatch
    stock available offtake stable p q pg"""
)
_PERIODS = _set("annual yearly monthly weekly daily hourly quarterly")
_OTHER_MEASURES = _set(
    """time times day days week weeks month months year years lead date age life duration period up down
    uptime downtime ramp temp temperature pressure speed voltage reactive length width height depth
    diameter thickness distance miles score rating rank grade quality percent pct share ratio efficiency
    factor index heat exchange fx interest discount rebate tax vat duty saving savings variance
    difference diff change deviation error probability risk emission emissions co2 defect failure
    penalty reserve suppliers delay wait latency noise moisture humidity tolerance term terms warranty
    angle frequency safety reorder buffer"""
)
_REFERENCES = _set(
    """list retail msrp rrp previous prior last old historic historical current incumbent target
    estimate estimated engineer engineers baseline budget budgeted benchmark reference should sale sales
    selling average avg mean median lowest low highest high best winning total extended ext extension
    sum subtotal"""
)
_MONEY = _set("price cost rate fee charge profit margin revenue value spend")
_DELIVERY = _set("delivery shipping freight carriage postage transport")
_CONTAINERS = _set("case pack box carton package pkg bag reel")
_BOUNDS = {"min": "min_qty", "lower": "min_qty", "least": "min_qty", "max": "max_qty", "upper": "max_qty"}
_TOO_GENERAL = _set(
    "to from break time size load limit supply fixed pack multiple count delivery order object"
)
_PRIORITY = ("fixed_cost", "line_cost", "?delivery", "unit_price", "demand")
_LINKS = _set("per for a s and on by no")

# What an abbreviation may stand for, in a column of names and in one of numbers. The first that fits counts.
_NAME_WORDS = "supplier vendor product description material article number bidder company component generator"
_NUMBER_WORDS = """price demand capacity available required weight volume annual estimated order profit fixed
    cost unit amount power output production supply multiple minimum maximum shipping delivery value
    variable"""
_KNOWN = frozenset(
    {word for phrase in PHRASES for word in phrase} | LABELS | FILLERS | set(units.MEASURES)
).union(_QUANTITIES, _PERIODS, _OTHER_MEASURES, _REFERENCES, _MONEY, _DELIVERY, _CONTAINERS, _LINKS)
INFERRED = USUAL + 1
"""The rank of a header that only holds a usual name."""


def _abbreviates(short: str, word: str) -> bool:
    """By its first letters, perhaps with its last, or by its consonants."""
    if word.startswith(short) or (
        len(short) > 3 and word.startswith(short[:-1]) and word.endswith(short[-1])
    ):
        return True
    return not re.search("[aeiou]", short[1:]) and re.match(".*".join(short), word) is not None


def _spelt_out(word: str, full_words: str) -> list[str]:
    if word in _KNOWN or len(word) < 3 or not word.isalpha():
        return [word]
    if glued := re.fullmatch(r"(min|max)(.+)|(.+)(min|max)", word):
        bound, rest = (glued[1], glued[2]) if glued[1] else (glued[4], glued[3])
        if (spelt := _spelt_out(rest, full_words))[0] in _KNOWN:
            return [bound, *spelt]
    full = next((full for full in full_words.split() if _abbreviates(word, full)), word)
    return [vocabulary.plain(full)]


def _words(header: str, full_words: str) -> list[str]:
    text = units.CURRENCY.sub(" ", vocabulary.plain(header[:100]))
    text = re.sub(r"\bper +(?:day|week|month|quarter|year|annum)\b|\b(?:ex|excl|incl)\b.*", " ", text)
    # A model's symbol for a cost, with a subscript that says which: c_var, C_fix.
    text = re.sub(r"^c\W+(?=var|fix|start|marg|no ?load)", "cost ", text)
    return [part for word in vocabulary.words_in(text) for part in _spelt_out(word, full_words)]


@lru_cache(maxsize=4096)
def as_name(header: str) -> Match | None:
    """For a column of names. The last word says what is named: "Pay item", but not "Supplier country"."""
    words = _words(re.sub(r"[(\[].*", "", header), _NAME_WORDS)
    if (found := vocabulary.match(" ".join(words))) and found.kind in NAME_KINDS:
        return Match(found.kind, found.rank + 2, "words")
    heads = [word for word in words if word not in LABELS]
    found = PHRASES.get(tuple(heads[-1:]))
    if not found or found.kind not in NAME_KINDS or found.rank > USUAL or heads[-1] in _TOO_GENERAL:
        return None
    return None if _REFERENCES & set(words) or "per" in words else Match(found.kind, INFERRED, "words")


@lru_cache(maxsize=4096)
def as_amount(header: str) -> Match | None:
    """For a column of numbers."""
    words = _words(header, _NUMBER_WORDS)
    if (found := vocabulary.match(" ".join(words))) and found.kind not in vocabulary.TEXT_KINDS:
        return None if "%" in header else Match(found.kind, found.rank + 2, "words")
    present = frozenset(words)
    if "free" in present and present & _DELIVERY:
        return Match("free_shipping_from", CLEAR, "words")
    if present & _OTHER_MEASURES or "%" in header or (words and words[-1] in LABELS):
        return None
    bounds = {_BOUNDS[word] for word in present if word in _BOUNDS}
    if bounds:
        return _bound(bounds.pop(), present) if len(bounds) == 1 else None
    return None if _has_other_head(header) else _longest_name(present)


def _has_other_head(header: str) -> bool:
    """The last noun says what is measured: "Fuel cost" is a cost, but "Cost centre" is not."""
    words = _words(
        re.sub(r"[(\[].*|(?:\b|_)(?:per|for|in|from|at|of)(?:\b|_).*|/.*", "", header), _NUMBER_WORDS
    )
    last = words[-1] if words else ""
    return last not in _KNOWN and len(last) > 3 and last.isalpha() and not last.endswith("ed")


def _bound(kind: str, words: frozenset[str]) -> Match | None:
    if kind == "min_qty" and words & _MONEY and words & _MONEY <= {"value", "spend"}:
        return Match("min_order_value", INFERRED, "words")
    if words & (_MONEY | _REFERENCES - {"total"}) or (kind == "min_qty" and "weight" in words):
        return None
    if kind == "max_qty" and words & {"supplier", "vendor", "carrier", "overall"}:
        return Match("supplier_capacity", INFERRED, "guess")
    rest = words - _BOUNDS.keys() - _QUANTITIES - _PERIODS - FILLERS - _LINKS - units.MEASURES.keys()
    return Match(kind, INFERRED + 1, "guess") if rest - {"limit", "bound"} else Match(kind, INFERRED, "words")


def _longest_name(words: frozenset[str]) -> Match | None:
    is_money = bool(words & _MONEY)
    if is_money and words & _REFERENCES:
        return None
    fitting = [
        (
            -len(phrase),
            _PRIORITY.index(found.kind) if found.kind in _PRIORITY else len(_PRIORITY),
            found,
            phrase,
        )
        for phrase, found in PHRASES.items()
        if words.issuperset(phrase)
        and found.kind not in vocabulary.TEXT_KINDS
        and not (len(phrase) == 1 and phrase[0] in _TOO_GENERAL)
        and (not is_money or _MONEY.intersection(phrase) or found.kind in _PRIORITY[:3])
    ]
    if not fitting:
        return None
    *_, found, phrase = min(fitting)
    if found.kind == "?delivery" and words & (units.MEASURES.keys() | {"unit"}):
        return None
    rest = words - set(phrase) - _PERIODS - FILLERS - _LINKS - {"estimated", "total", "unit", "qty"}
    return Match(found.kind, INFERRED + found.rank, "guess" if rest - units.MEASURES.keys() else "words")


def of_a_pack(header: str) -> Match | None:
    """Such as "Case price" or "Units per box"."""
    words = [word for word in _words(header, _NUMBER_WORDS) if word not in FILLERS]
    packs = [k for k, word in enumerate(words) if word in _CONTAINERS]
    rest = {word for word in words if word not in _CONTAINERS} - {"per", "standard", "std", "number"}
    if len(packs) != 1 or not rest:
        return None
    if rest <= {"price", "cost"}:
        return Match("pack_price", 0)
    # "Quantity (case)" counts cases, whereas "Case quantity" and "Quantity per case" give their size.
    is_size = "per" in words[: packs[0]] or (packs[0] < len(words) - 1 and "per" not in words)
    sizes = {"size", "qty", "unit", "item", "count", "multiple"} | units.MEASURES.keys()
    return Match("pack_size", 0) if is_size and rest <= sizes else None


def is_known(header: str) -> bool:
    """Whether each word is one that headers are made of, so that the whole is no firm's or product's name."""
    words = _words(header, _NUMBER_WORDS if len(_words(header, "")) > 1 else "")  # Ann is not "annual"
    return bool(words) and all(word in _KNOWN for word in words) and len(words[-1]) > 1


def has_known_word(header: str) -> bool:
    return any(word in _KNOWN for word in _words(header, _NUMBER_WORDS) if len(word) > 2)


def is_reference(name: str) -> bool:
    """Whether a name among bidders stands for an estimate or a summary instead."""
    words = [word for word in _words(name, "") if not word.isdigit()]
    return is_estimate(name) or (bool(_REFERENCES & set(words)) and all(word in _KNOWN for word in words))


def is_estimate(name: str) -> bool:
    return re.search(r"\bestimate\b|\bengineer'?s? +(est|opinion)", vocabulary.plain(name)) is not None


def is_total(header: str) -> bool:
    """Whether a header stands for the price times the quantity."""
    words = set(_words(header, ""))
    return words <= _KNOWN and bool(words & {"total", "extended", "extension", "ext", "amount"})
