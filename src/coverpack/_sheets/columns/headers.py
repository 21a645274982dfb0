"""What a column could be, by its header and its cells together."""

from coverpack._files import names
from coverpack._files.options import Options
from coverpack._sheets.columns import contents, vocabulary, wording
from coverpack._sheets.columns.vocabulary import CLEAR, NAME_KINDS, TEXT_KINDS, USUAL, Match
from coverpack._sheets.columns.wording import INFERRED
from coverpack._tables import units
from coverpack._tables.expression import mentioned
from coverpack._tables.header import Meaning, find_header
from coverpack._tables.table import Column, Table

VALUE_KINDS = ("unit_price", "pack_price", "unit_profit", "fixed_profit", "?cost", "?profit", "?value")
# Of these, only a column of numbers is meant, however clear the header.
_NUMBERS_ONLY = ("pack_size", "line_cost", "max_count", "free_shipping_from", "?delivery")


def header_meaning(options: Options) -> Meaning:
    """The usual names, and any that an option mentions."""
    named = [part for text in options.headers.values() for part in mentioned(text)]
    keys = {names.key(str(header)) for header in (*named, *(options.where or ())) if header}
    return lambda header: vocabulary.kind_of(header) or (key if (key := names.key(header)) in keys else None)


def loose_kind(header: str) -> str | None:
    """The kind that a header has by its name or by its words, before its cells are known."""
    found = vocabulary.match(header) or wording.as_amount(header) or wording.as_name(header)
    return found and found.kind


def header_row(table: Table, meaning: Meaning) -> tuple[int, int]:
    """As `find_header`. Where usual names are too few to tell, the words within headers count too."""
    position, known = find_header(table, meaning)
    if known > 1:
        return position, known
    return find_header(table, lambda header: meaning(header) or loose_kind(header))


def judge(column: Column) -> Match | None:
    """A usual name holds unless the cells speak against it. Any other header needs cells that fit."""
    header, is_numeric = column.header, contents.is_numeric(column)
    if is_numeric and (pack := wording.of_a_pack(header)):
        return pack
    if _names_plants(column):
        return Match("supplier", vocabulary.ANY)
    if found := vocabulary.match(header):
        return _as_numbers(column, found) if is_numeric else _as_words(column, found)
    if not is_numeric:
        return wording.as_name(header) if contents.first_cells(column) else None
    if found := wording.as_amount(header):
        return _as_numbers(column, found)
    is_code = not vocabulary.LABELS.isdisjoint(vocabulary.words_in(vocabulary.plain(header))[-1:])
    return wording.as_name(header) if is_code else None


def _names_plants(column: Column) -> bool:
    """Under "Unit ID" or "Unit #", a unit is a plant, if none is listed twice."""
    words = vocabulary.words_in(vocabulary.plain(column.header))
    is_labelled = len(words) == 2 and words[0] == "unit" and words[1] in vocabulary.LABELS
    return is_labelled and bool(column.filled.any()) and not contents.repeats(column)


def _as_words(column: Column, found: Match) -> Match | None:
    """A vague name such as "from" or "size" does not count above dates or words."""
    if found.kind in TEXT_KINDS:
        return found if column.filled.any() else None
    is_clear = found.rank <= CLEAR and found.kind not in _NUMBERS_ONLY
    return found if is_clear or found.kind == "unit_price" else None


def _as_numbers(column: Column, found: Match) -> Match | None:
    header = column.header
    is_money = bool(units.currency_in(header.replace("_", " "))) or contents.is_money(column)
    if found.kind == "unit":
        return _numbers_under_unit(column, is_money)
    if found.kind in NAME_KINDS and vocabulary.plain(header).split()[0] in ("bid", "offer", "quote"):
        has_fractions = bool((contents.sample(column) % 1 > 0).any())
        return Match("unit_price", INFERRED, "guess") if is_money or has_fractions else found
    if found.kind == "min_qty" and is_money and not {"qty", "moq"} & set(vocabulary.plain(header).split()):
        return Match("min_order_value", USUAL, "words")
    return found


def _numbers_under_unit(column: Column, is_money: bool) -> Match | None:
    """Such a column holds no units of measure, but prices, the numbers of plants, or a quantity."""
    if is_money:
        return Match("unit_price", INFERRED, "words")
    if any(units.unit_of(str(cell)).measure for cell in contents.first_cells(column)):
        return Match("unit", 0) if contents.determines(None, column) else Match("?unit", 0)
    if names.key(column.header) == "units":
        return Match("?quantity", USUAL, "words")
    if contents.is_counter(column):
        return Match("supplier", vocabulary.ANY)
    return None if set(contents.first_cells(column)) <= {"1", 1.0} else Match("?unit", 0)
