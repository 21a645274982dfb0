"""What a workbook's number format adds to a number: a currency, a unit or a percent sign."""

import re

from coverpack._tables import units
from coverpack._tables.table import Cell, Formatted

BUILT_IN = {"9": "0%", "10": "0.00%"} | dict.fromkeys(("5", "6", "7", "8", "42", "44"), "$0")
"""The formats with a sign that a workbook may use without stating them, by number."""

# A sign that several currencies share is settled by the format's locale, as a Windows code or a country.
_LOCALES = {
    "USD": "409 540A 300A 440A 500A US EC SV PR",
    "CAD": "1009 C0C CA",
    "AUD": "C09 AU",
    "NZD": "1409 481 NZ",
    "SGD": "1004 4809 SG",
    "HKD": "C04 3C09 HK",
    "MXN": "80A MX",
    "ARS": "2C0A AR",
    "CLP": "340A CL",
    "COP": "240A CO",
    "TWD": "404 TW",
    "GBP": "809 452 491 GB",
    "JPY": "411 JP",
    "CNY": "804 CN",
    "SEK": "41D SE",
    "NOK": "414 814 NO",
    "DKK": "406 438 46F DK",
    "ISK": "40F IS",
    "INR": "4009 439 IN",
    "PKR": "420 PK",
}
_CURRENCY_OF = {locale: code for code, locales in _LOCALES.items() for locale in locales.split()}
_TYPED_PERCENT = '"%"'


def sign_in(number_format: str) -> str:
    """The sign that a number format shows, if any."""
    if tagged := re.search(r"\[\$([^\]-]+)(?:[^\]]*-(\w+))?", number_format):
        return _settled(tagged[1].strip(), (tagged[2] or "").upper()[-4:].lstrip("0"))
    shown = re.sub(r"\[.*?\]|[_*].", "", number_format)
    typed = "".join(quoted or escaped for quoted, escaped in re.findall(r'"(.*?)"|\\(.)', shown))
    if "%" in shown:
        return _TYPED_PERCENT if "%" in typed else "%"
    return units.currency_in(re.sub(r'[\\"]', "", shown)) or units.MEASURES.get(typed.strip(" /").lower(), "")


def _settled(sign: str, locale: str) -> str:
    """A shared sign stays as it is where it has its usual meaning."""
    meanings = units.CURRENCIES.get(sign.lower(), [])
    if len(meanings) < 2 or not locale or _CURRENCY_OF.get(locale) == meanings[0]:
        return sign
    return _CURRENCY_OF.get(locale, f"{sign} of locale {locale}")


def shown_with(value: float, sign: str) -> Cell:
    """A percent sign in quotes does not multiply by 100, as a bare one does."""
    if sign == _TYPED_PERCENT:
        return f"{value!r}%"
    return Formatted(value, sign) if sign else value
