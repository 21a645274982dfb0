"""A rule in words: ``MEASURE [per HEADER]... [where HEADER=VALUE [and ...]] OP AMOUNT [if selected]``."""

import re
from dataclasses import dataclass

from coverpack._files.errors import FileError, quote
from coverpack._model.arguments import nearest
from coverpack._model.rows import MEASURES, Measure

FORM = "MEASURE [per HEADER] [where HEADER=VALUE] <=|>=|= AMOUNT"
_MEASURES: dict[str, Measure] = {measure: measure for measure in MEASURES} | {
    "suppliers": "selected",
    "items": "selected",
    "qty": "quantity",
    "volume": "quantity",
}
_SIGNS = {
    "<=": "<=",
    "=<": "<=",
    "≤": "<=",
    "at most": "<=",
    ">=": ">=",
    "=>": ">=",
    "≥": ">=",
    "at least": ">=",
}
_ENDING = re.compile(
    r"(<=|=<|>=|=>|==|[≤≥<>=]|\bat (?:most|least)\b)((?:(?!at (?:most|least))[^<>=≤≥])*)$", re.I
)
_CLAUSE = re.compile(r"\b(per|where|and(?= [^=]*=))\s", re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"|(?<!\w)\'[^\']*\'|\([^)]*\)')
_LONGEST = 1000


@dataclass(frozen=True)
class Place:
    """Where a rule is written: in a row of a file, or else in an option."""

    file: str | None = None
    row: int | None = None


@dataclass(frozen=True)
class Rule:
    text: str
    name: str
    place: Place
    measure: Measure
    per: tuple[str, ...]
    where: tuple[tuple[str, str], ...]
    sign: str
    amount: str
    if_selected: bool

    @property
    def headers(self) -> list[str]:
        return [*self.per, *(header for header, _ in self.where)]

    def error(self, cause: str) -> FileError:
        return FileError(f"the rule {quote(self.text)}: {cause}", self.place.file, self.place.row)


def looks_like_rule(text: str) -> bool:
    words = text.lower().split()
    return bool(words) and (words[0] in _MEASURES or re.search(r"[<>]=|[≤≥]", text) is not None)


def parse_rule(text: str, place: Place, name: str = "") -> Rule:
    text = " ".join(text.split())

    def error(cause: str, at: int) -> FileError:
        return FileError(f"{cause}; a rule is {FORM}\n    {text}\n    {' ' * at}^", place.file, place.row)

    if len(text) > _LONGEST:
        raise FileError(f"a rule is past the limit of {_LONGEST:,} characters", place.file, place.row)
    body = re.sub(r"(?i) if selected$", "", text)
    # Within quotes and brackets, words and signs belong to a name.
    masked = _QUOTED.sub(lambda match: "_" * len(match[0]), body)
    ending = _ENDING.search(masked)
    if not ending or not (amount := body[ending.start(2) :].strip()):
        raise error("expected <=, >= or =, and an amount", len(body))
    if ending[1] in "<>":
        raise error(f"write {ending[1]}=, as a limit may be reached", ending.start())
    clauses = list(_CLAUSE.finditer(masked, 0, ending.start()))
    ends = [clause.start() for clause in clauses] + [ending.start()]
    if (word := body[: ends[0]].strip().lower()) not in _MEASURES:
        hint = nearest(word, MEASURES).rstrip("?") or f"; the measures are {', '.join(MEASURES)}"
        raise error(f"{quote(word)} is not a measure{hint}", 0)
    per, where = [], []
    for clause, end in zip(clauses, ends[1:], strict=True):
        header, equals, value = body[clause.end() : end].partition("=")
        if clause[1].lower() == "per" and header.strip() and not equals:
            per.append(_unquoted(header))
        elif clause[1].lower() != "per" and header.strip() and value.strip():
            where.append((_unquoted(header), value.strip()))
        else:
            raise error(
                "expected a header" if clause[1].lower() == "per" else "expected HEADER=VALUE", clause.end()
            )
    sign = _SIGNS.get(ending[1].lower(), "=")
    return Rule(
        text, name or text, place, _MEASURES[word], tuple(per), tuple(where), sign, amount, body != text
    )


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def alternatives(value: str) -> list[str]:
    """The values of "North or South"."""
    return [_unquoted(part) for part in re.split(r"(?i) or |\|", value)]
