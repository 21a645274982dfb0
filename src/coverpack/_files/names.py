"""Names that differ only in case, spacing, Unicode form or a final full stop are one name."""

import re
import unicodedata
from collections.abc import Sequence

_INVISIBLE = re.compile("[\\s\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]+")
# Word processors curl apostrophes and lengthen hyphens as one types.
_TYPOGRAPHY = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2013\u2014\u2212", "''\"\"----")


def key(name: str) -> str:
    """What is compared."""
    if name.isascii():
        return "".join(name.lower().split()).removesuffix(".")
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
    return _INVISIBLE.sub("", folded).translate(_TYPOGRAPHY).removesuffix(".")


def keys(many: list[str]) -> list[str]:
    """The key of each name, in a few passes over all of them."""
    joined = "\0".join(many)
    if not many or joined.count("\0") >= len(many):
        return list(map(key, many))
    return key(joined).replace(".\0", "\0").split("\0")


def find(name: str, known: Sequence[str] | None) -> int | None:
    """The position of a name. Of several that compare equal, only the exact spelling counts."""
    if known and name in known:
        return known.index(name)
    wanted = key(name)
    matches = [position for position, other in enumerate(known or ()) if key(other) == wanted]
    return matches[0] if len(matches) == 1 else None


def letters(name: str) -> str:
    """A looser key, without accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))
