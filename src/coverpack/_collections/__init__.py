"""The text layouts of the public benchmark collections."""

from collections.abc import Callable
from itertools import accumulate

from coverpack._collections import readers, with_rules
from coverpack._collections.readers import Keywords
from coverpack._collections.tokens import Tokens
from coverpack._files.errors import FileError, option
from coverpack._files.options import Log
from coverpack._model.assignment import Assignment
from coverpack._model.dicts import from_dict
from coverpack._model.selection import Selection

_BARE: dict[str, Callable[[Tokens], list[Keywords]]] = {
    "knapsack": readers.knapsack,
    "jooken": readers.jooken,
    "single_sink": readers.single_sink,
    "mknap": readers.mknap,
    "warehouse": with_rules.warehouse,
    "uncapacitated_warehouse": readers.uncapacitated_warehouse,
    "multiple_knapsack": readers.multiple_knapsack,
    "generalized_assignment": readers.generalized_assignment,
    "mknap2": readers.mknap2,
    "set_cover": readers.set_cover,
    "multiple_choice": with_rules.multiple_choice,
    "khan": with_rules.khan,
}
_WITH_WORDS = {
    "pisinger": readers.pisinger_blocks,
    "mknap2": readers.mknap2_blocks,
    "unbounded": with_rules.unbounded,
    "conflicts": with_rules.conflicts,
}


def read_layout(
    text: str, format: str, index: int, sense: str | None, file: str, log: Log
) -> tuple[Selection | Assignment, str]:
    """The problem and its layout. The format "layout" asks for a guess."""
    if format in ("layout", "khan") and with_rules.KHAN_SOLUTIONS.search(text):
        format, text = "khan", with_rules.KHAN_SOLUTIONS.sub("", text)
    if format in _WITH_WORDS:
        problems = _WITH_WORDS[format](text, file)
    elif format in _BARE:
        problems = _read(format, Tokens(text, file))
    else:
        format, problems = _guess(Tokens(text, file))
    if index >= len(problems):
        raise FileError(
            f"there is no problem at index {index}; the file holds {len(problems)}, from index 0", file
        )
    if len(problems) > 1:
        log.notes.append(f"The file holds {len(problems)} problems; this is the one at index {index}.")
    keywords = problems[index]
    if format == "generalized_assignment" and sense == "max":
        keywords["fixed_profit"] = keywords.pop("fixed_cost")
    elif format == "generalized_assignment" and sense is None:
        log.notes.append(f"The values are read as costs; {option('sense', 'max')} reads them as profits.")
    elif format == "warehouse" and "limits" in keywords:
        log.notes.append(
            "The capacities hold, and a customer may be split between warehouses; "
            f"{option('format', 'uncapacitated_warehouse')} ignores them, as Kratica's instances are meant."
        )
    try:
        return from_dict(keywords), format
    except ValueError as error:
        raise FileError(f"in the {format} layout, {error}", file) from None


def _read(format: str, tokens: Tokens) -> list[Keywords]:
    problems = _BARE[format](tokens)
    tokens.finish()
    return problems


def _guess(tokens: Tokens) -> tuple[str, list[Keywords]]:
    """A layout must fit both the shape of the lines and the count of the numbers."""
    fitting, errors = {}, {}
    for format in _shaped_like(tokens):
        try:
            fitting[format] = _read(format, tokens.restarted())
        except FileError as error:
            errors[format] = error
    if len(fitting) == 1:
        return fitting.popitem()
    choose = option("format", "NAME")
    if fitting:
        raise FileError(
            f"the numbers fit the layouts {' and '.join(fitting)}; choose with {choose}", tokens.file
        )
    if not errors:
        raise FileError(
            f"the numbers are in no known layout; name it with {choose}, or add headers", tokens.file
        )
    format, first = next(iter(errors.items()))
    raise FileError(f"in the {format} layout, {first.cause}", tokens.file, first.row)


def _shaped_like(tokens: Tokens) -> list[str]:
    """The layouts that the lengths of the lines allow, even if the file is cut off, the likeliest first."""
    widths = tokens.widths
    sizes = tokens.restarted().take("a size", 1, widths[0] if widths else 1)[0]
    first = sizes[0]
    size = int(min(max(first, 0), len(widths)))
    body = set(widths[2:-1])
    in_pairs = widths[0] == 2 and max(widths[:2]) == 2 and body <= {2}
    has_warehouses = set(widths[: size + 1]) == {2} and len(widths) > size + 1
    has_bins = widths[:2] in ([1, 1], [2, first]) and set(widths[size + 2 : -1]) <= {2}
    after_costs = (
        width for end, width in zip(accumulate(widths), widths[1:-1], strict=False) if end == 2 + sizes[-1]
    )
    shapes = {
        "knapsack": in_pairs or (widths[:3] == [1, 1, 2] and body <= {2}),
        "jooken": widths[:2] == [1, 3] and body <= {3},
        "single_sink": widths[:2] == [1, 1] and len(widths) <= 5 and body <= {first},
        "khan": widths[:3] == [3, sizes[-1], 1],
        "mknap": widths[:2] == [1, 3] or widths[0] == 3,
        "warehouse": has_warehouses,
        "multiple_knapsack": has_bins,
        "multiple_choice": widths[:3] == [2, 1, 2] and body <= {1, 2},
        "set_cover": widths[0] == 2 and next(after_costs, 0) == 1,
        "generalized_assignment": widths[:2] == [1, 2] or widths[0] == 2,
        "mknap2": widths[0] == 2 and not has_warehouses,
    }
    return [format for format, fits in shapes.items() if fits]
