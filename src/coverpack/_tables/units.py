"""Currencies and units of measure, as headers and cells write them."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple

_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR ISK JPY KES KRW MXN MYR "
    "NGN NOK NZD PHP PKR PLN RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR "
    "AOA AZN BDT BHD BWP BYN CRC DZD ETB FJD GHS GTQ HNL IQD JMD JOD KHR KWD KZT LKR MDL MKD MMK MNT MUR MWK "
    "MZN NPR OMR PYG QAR RSD RWF TND TTD TZS UGX UYU UZS XAF XCD XOF ZMW"
)
# A sign that several currencies share means the first, unless a header names another.
_SIGNS = {
    "€ euro euros": "EUR",
    "$ dollar dollars": "USD CAD AUD NZD SGD HKD MXN ARS CLP COP TWD",
    "£": "GBP EGP",
    "¥": "JPY CNY",
    "kr kr.": "SEK NOK DKK ISK",
    "us$": "USD",
    "c$ ca$": "CAD",
    "a$ au$": "AUD",
    "nz$": "NZD",
    "hk$": "HKD",
    "s$": "SGD",
    "r$": "BRL",
    "円": "JPY",
    "元 rmb": "CNY",
    "₹ rs rs.": "INR PKR",
    "₩ 원": "KRW",
    "₽ руб руб.": "RUB",  # noqa: RUF001
    "₺": "TRY",
    "₪": "ILS",
    "₫": "VND",
    "฿": "THB",
    "₱": "PHP",
    "₦": "NGN",
    "₴": "UAH",
    "zł": "PLN",
    "kč": "CZK",
    "fr. sfr": "CHF",
}
CURRENCIES = {code.lower(): [code] for code in _CODES.split()} | {
    sign: codes.split() for signs, codes in _SIGNS.items() for sign in signs.split()
}
"""What each sign, in lower case, can stand for."""

# Power is bid in MW and priced by the MWh, so those count as one.
_MEASURES = (
    "kg kgs kilo kilos kilogram kilograms",
    "g gram grams",
    "t mt ton tons tonne tonnes",
    "lb lbs",
    "oz",
    "l ltr litre litres liter liters",
    "ml",
    "hl",
    "gal gallon gallons",
    "m metre metres meter meters",
    "km",
    "ft",
    "m2 sqm",
    "m3 cbm",
    "pcs pc piece pieces ea each stk",
    "dozen doz",
    "box boxes",
    "case cases",
    "pack packs",
    "bag bags",
    "pallet pallets",
    "kw kwh",
    "mw mwh",
    "gw gwh",
    "h hr hrs hour hours",
)
MEASURES = {word: words.split()[0] for words in _MEASURES for word in words.split()}
"""The usual name of each unit."""

_SIGN = "|".join(map(re.escape, sorted(CURRENCIES, key=len, reverse=True)))
CURRENCY = re.compile(rf"(?<![a-zà-ÿ])(?:{_SIGN})(?![a-zà-ÿ])|[€$£¥]", re.IGNORECASE)
_SCALE = re.compile(
    r"(?:\bper|/|\bje|\bpro|\bx) ?\d*[1-9][,.]?0+\b|(?<![\d,.])000s?\b|%"
    r"|\b(?:thousand|hundred|million)s?\b|\bmio\b"
    r"|\b(?:cents?|ct|pence|percent)\b|¢|\b[km] ?(?:[€$£]|eur|usd|gbp)|\bteur\b|[€$£][km]\b"
    r"|[(\[] ?(?:k|1[,.]?000s?)\b(?![€$£])"
)
_NO_UNIT = re.compile(
    r"[km]{1,2}|mn|mill?|bn|billions?|lakhs?|lacs?|cr|crores?|tsd|mrd|st|nd|rd|th|[ap]m|off|or|to|min|max|plus"
    r"|jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|march|april|august|\w+(?:uary|ber)(?<!member)"
)
_PERIODS = {
    "day": r"\b(day|daily)\b",
    "week": r"\b(week|wk\b)",
    "month": r"\b(month|mo\b|mth)",
    "quarter": r"\bquarter",
    "year": r"\b(year|annual|annum|yr\b)",
}


class Unit(NamedTuple):
    """What a header says of its numbers. Each part may be empty."""

    currency: str
    measure: str
    scale: str
    """Words such as "per 100" or "thousands", by which a number does not mean itself."""
    period: str


def currency_in(text: str) -> str | None:
    match = CURRENCY.search(text)
    return match[0] if match else None


def second_currency(signs: list[str]) -> str | None:
    """The first sign that cannot mean what those before it do."""
    meanings = {sign: set(CURRENCIES.get(sign.lower(), [sign.upper()])) for sign in signs}
    shared: Iterable[set[str]] = accumulate(meanings.values(), set.intersection)
    return next((sign for sign, possible in zip(meanings, shared, strict=True) if not possible), None)


def factor_of(scale: str) -> str | None:
    """What makes numbers plain, such as "/ 100" for "per 100", where the words leave no doubt."""
    if per := re.fullmatch(r"(?:per|/|je|pro) ?([\d,.]+)", scale):
        return f"/ {re.sub('[,.]', '', per[1])}"
    if re.fullmatch(r"cents?|ct|pence|¢", scale):
        return "/ 100"
    return "* 1000" if re.fullmatch(r"000s?|1[,.]?000s|k ?\D*|teur|.k", scale) else None


def is_unit(text: str) -> bool:
    """Whether the words after a number could be a unit or a period, and leave its value as it is."""
    words = re.findall(r"[^\W\d_]+", text)
    is_wordy = re.fullmatch(r"[^\W\d_]{2,}(?:[ /]+[^\W\d_]+){0,2}", text) is not None
    return is_wordy and not any(map(_NO_UNIT.fullmatch, words)) and not unit_of(text).scale


def unit_of(header: str) -> Unit:
    text = unicodedata.normalize("NFKC", header).replace("_", " ")
    scale = _SCALE.search(text.lower())
    measures = [MEASURES[word] for word in re.findall(r"[^\W\d]\w*", text.lower()) if word in MEASURES]
    period = next((name for name, pattern in _PERIODS.items() if re.search(pattern, text.lower())), "")
    return Unit(
        currency_in(text) or "", "".join(measures[:1]), scale[0].strip("([ ") if scale else "", period
    )
