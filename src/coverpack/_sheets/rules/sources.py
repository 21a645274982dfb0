"""Find the rules: in options, in a file of lines, or in a table."""

import re
from collections.abc import Iterator
from typing import Any

from coverpack._files import names
from coverpack._files.decoding import decode
from coverpack._files.errors import quote, some
from coverpack._files.options import Log
from coverpack._files.source import Source
from coverpack._sheets.others import Others
from coverpack._sheets.rules.syntax import Place, Rule, looks_like_rule, parse_rule
from coverpack._tables.table import Table, text_of

_PARTS = {
    part: words.split()
    for part, words in {
        "rule": "rule rules limit limits constraint constraints",
        "measure": "measure what",
        "per": "per foreach",
        "where": "where",
        "sign": "op operator sign relation",
        "amount": "amount value",
        "at least": "atleast min minimum",
        "at most": "atmost max maximum",
        "name": "name label",
    }.items()
}
_REMARKS = re.compile(r"note|comment|remark|reason|description|^(no\.?|id|#)$", re.IGNORECASE)


def find_rules(others: Others, log: Log) -> list[Rule]:
    given = others.options.limits
    rules = _typed("limit", others.options.limit or ())
    if isinstance(given, list | tuple):
        return rules + _typed("limits", given)
    if given is None:
        table = others.called("Rules")
        # A sheet of that name may also hold the conditions of the tender, in prose.
        if table is None or not any(looks_like_rule(text) for _, cells in _rows(table) for text in cells):
            if table is not None:
                log.warnings.append(f"{table.file}: ignored, as no row is a rule such as 'selected <= 3'")
            return rules
        found = list(_from_table(table, log))
    elif isinstance(given, str) and not given:
        return rules
    else:
        source = others.source("limits", given)
        if isinstance(source, Source) and not source.is_workbook and source.suffix not in ("csv", "tsv"):
            found = list(_from_lines(decode(source, others.options.encoding, log), source.name))
        else:
            found = list(_from_table(others.table("Rules", source), log))
    if found:
        log.notes.append(f"Rules: {len(found):,} from {found[0].place.file}.")
    return rules + found


def _typed(keyword: str, texts: Any) -> list[Rule]:
    texts = [texts] if isinstance(texts, str) else texts
    if wrong := [text for text in texts if not isinstance(text, str)]:
        raise ValueError(f"{keyword} must hold rules in words, not {quote(wrong[0])}")
    return [parse_rule(text, Place()) for text in texts]


def _from_lines(text: str, file: str) -> Iterator[Rule]:
    for number, line in enumerate(text.split("\n"), 1):
        if rule := re.sub(r"^\s*#.*|\s#\s.*", "", line).strip():
            yield parse_rule(rule, Place(file, number))


def _rows(table: Table) -> Iterator[tuple[Place, list[str]]]:
    for position in table.filled_counts().nonzero()[0].tolist():
        if not table.first_text(position).startswith("#"):
            yield Place(table.file, table.number(position)), list(map(text_of, table.row(position)))


def _from_table(table: Table, log: Log) -> Iterator[Rule]:
    """A rule is in one cell, or spread over a row. Only titles and a header above the first are skipped."""
    parts: dict[str, int] = {}
    headers: list[str] = []
    has_begun = False
    for place, cells in _rows(table):
        has_begun = has_begun or any(map(looks_like_rule, cells)) or bool(re.search(r"[<>=]", "".join(cells)))
        if not has_begun:
            headers, keys = cells, list(map(names.letters, cells))
            parts = {part: k for part, words in _PARTS.items() for k, key in enumerate(keys) if key in words}
        elif "measure" in parts:
            yield from _from_parts({part: cells[k] for part, k in parts.items()}, place)
        else:
            yield _from_cells(cells, cells[parts["name"]] if "name" in parts else "", place)
    if not has_begun:
        raise table.error("no row is a rule such as 'selected <= 3'")
    unread = [h for k, h in enumerate(headers) if h and k not in parts.values() and not _REMARKS.search(h)]
    if "measure" in parts and unread:
        log.warnings.append(
            f"{table.file}: the rules are read without {some(map(quote, unread))}; what narrows a rule goes "
            "under Per or Where"
        )


def _from_parts(cells: dict[str, str], place: Place) -> Iterator[Rule]:
    start = " ".join(
        [cells["measure"], *(f"{word} {cells[word]}" for word in ("per", "where") if cells.get(word))]
    )
    amount = cells.get("amount", cells.get("rule"))
    sides = [(cells.get("sign", ""), amount), (">=", cells.get("at least")), ("<=", cells.get("at most"))]
    for sign, amount in [side for side in sides if side[1]] or [("", "")]:
        yield parse_rule(f"{start} {sign} {amount}", place, cells.get("name", ""))


def _from_cells(cells: list[str], name: str, place: Place) -> Rule:
    """Words after a whole rule are a comment, but digits may be the rest of its amount."""
    start = next((k for k, text in enumerate(cells) if looks_like_rule(text) and text != name), 0)
    first, *rest = filter(None, cells[start:])
    is_whole = re.search(r"[=≤≥t] *\D{0,4}\d[^=]*$", first) and not re.match(r"[\d<>=≤≥]", "".join(rest))
    return parse_rule(first if is_whole else " ".join([first, *rest]), place, name)
