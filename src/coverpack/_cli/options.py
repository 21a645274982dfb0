"""The options that commands share. Each group reaches its command as one object."""

import functools
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any

import click

from coverpack._cli.amounts import seconds, share, size
from coverpack._cli.output import Output
from coverpack._cli.solver import Solver
from coverpack._cli.source import Source
from coverpack._load import FORMATS
from coverpack._solve import METHODS

__all__ = ["Command", "Output", "Solver", "Source", "output", "problem", "solving", "verbose"]

_COUNT = click.IntRange(min=0)
_SECTIONS = ("Options", "Output", "Award rules", "Solving", "Reading the file")


class _Option(click.Option):
    section = "Options"

    def get_help_extra(self, ctx: click.Context) -> Any:
        return {}  # "[x>=0]" after every count helps nobody


class Command(click.Command):
    """A command whose help lists its options in sections."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        def section(option: click.Parameter) -> str:
            return getattr(option, "section", _Option.section)

        options = [option for option in self.get_params(ctx) if isinstance(option, click.Option)]
        options.sort(key=lambda option: _SECTIONS.index(section(option)))
        for title, group in groupby(options, section):
            with formatter.section(title):
                formatter.write_dl([record for option in group if (record := option.get_help_record(ctx))])


def _option(flags: str, metavar: str | None, text: str, **settings: Any) -> _Option:
    return _Option(flags.split(), metavar=metavar, help=text, **settings)


def _choice(flag: str, choices: Iterable[str], text: str, **settings: Any) -> _Option:
    return _option(flag, None, text, type=click.Choice(list(choices)), **settings)


def _repeated(flags: str, metavar: str, text: str) -> _Option:
    return _option(flags, metavar, f"{text} Can be repeated.", multiple=True)


def _section(title: str, *options: _Option) -> list[_Option]:
    for option in options:
        option.section = title
    return list(options)


def _group(
    name: str, make: Callable[..., object], parameters: Iterable[click.Parameter]
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A decorator that adds the parameters to a command, and passes it `make` of their values as `name`."""
    parameters = list(parameters)

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(command)
        def gathered(**values: Any) -> Any:
            mine = {str(parameter.name): values.pop(str(parameter.name)) for parameter in parameters}
            return command(**values, **{name: make(**mine)})

        # Click collects a function's parameters here, last first.
        vars(gathered)["__click_params__"] = [*getattr(command, "__click_params__", ()), *parameters[::-1]]
        return gathered

    return decorate


_RULES = _section(
    "Award rules",
    _choice(
        "--minimums",
        ("all", "line"),
        "all (default): a winner supplies its minimum of every product that it bid on. "
        "line: each line is left out or at least its minimum.",
    ),
    _choice(
        "--discounts",
        ("all-units", "incremental"),
        "Whether a price break prices the whole quantity (default) or only its own slice.",
    ),
    _option("--min-suppliers min_selected", "N", "Select at least N suppliers.", type=_COUNT),
    _option("--max-suppliers max_selected", "N", "Select at most N suppliers.", type=_COUNT),
    _repeated("--require required", "NAME", "Select this supplier."),
    _repeated("--exclude excluded", "NAME", "Do not select this supplier."),
    _option("--no-surplus", None, "Meet each demand exactly.", is_flag=True),
    _option("--max-share", "SHARE", "The most of each demand from one supplier, such as 40%.", type=share),
    _repeated("--limit", "RULE", "A rule in words, such as 'quantity per Region <= 40%'."),
    _option("--limits", "FILE", "A file or sheet with one such rule a line. Default: the sheet Rules."),
    _option("--rebates", "FILE", "A table of supplier, from spend and rebate. Default: the sheet Rebates."),
)

_READING = _section(
    "Reading the file",
    _repeated("--demand", "[PRODUCT=]AMOUNT", "A demand, or the name of a sheet or file of demands."),
    _repeated("--capacity", "[RESOURCE=]AMOUNT", "A capacity, or a sheet or file of them."),
    _repeated("--fixed-cost", "[SUPPLIER=]AMOUNT", "A fixed cost, or a sheet or file of them."),
    _repeated("--column columns", "ROLE=HEADER", "A role's column, or a sum: 'unit_price=price + freight'."),
    _repeated("--ignore", "HEADER", "A column that plays no part."),
    _repeated("--where", "HEADER=VALUE", "Keep only the rows with this value."),
    _repeated("--indivisible", "HEADER=VALUE|all", "The bids that are taken whole or not at all."),
    _repeated("--no-bid", "WORDS", "What stands in a price's place and means that there is no bid."),
    _repeated("--sheet", "NAME", "The workbook's sheet that holds the bids."),
    _option("--rows", "FIRST-LAST", "The rows that hold the bids, if the sheet has several such tables."),
    _choice(
        "--layout",
        ("bid-rows", "supplier-columns", "supplier-rows", "blocks"),
        "One row a bid, a grid, or one block of columns a bidder, if the sheet does not settle it.",
    ),
    _choice("--decimal", ".,", "The decimal mark, if the file does not settle what 1,200 means."),
    _option("--encoding", "NAME", "The encoding of a text file, such as cp1252."),
    _choice("--sense", ("min", "max"), "Whether the values are costs or profits."),
    _choice("--problem", ("selection", "assignment"), "What a sheet states, if its headers do not say."),
    _option("--min-per-item", "N", "In an assignment sheet, assign each item at least N times.", type=_COUNT),
    _option("--max-per-item", "N", "In an assignment sheet, assign each item at most N times.", type=_COUNT),
    _option("--format", "NAME", f"The content decides by default. One of {', '.join(FORMATS)}."),
    _option("--index", "K", "Which problem of a file that holds several, from 0.", type=_COUNT, default=0),
)

_SOLVING = _section(
    "Solving",
    _option(
        "--gap", "SHARE", "Stop when proved this close to the optimum, such as 1%.", type=share, default="0"
    ),
    _option(
        "--time-limit", "TIME", "Stop with the best so far after this long, such as 30 or 5m.", type=seconds
    ),
    _option("--memory-limit", "SIZE", "The memory that the search may use. Default: 2GiB.", type=size),
    _option("--threads", "N", "The most threads to use. Default: all available.", type=click.IntRange(min=1)),
    _option("--method", "NAME", f"One of {', '.join(METHODS)}.", type=click.Choice(METHODS), default="auto"),
)

_OUTPUT = _section(
    "Output",
    _repeated("-o --output paths", "FILE", "Also write the report as .xlsx, .html, .csv or .json."),
    _option("--json as_json", None, "Print one JSON object in place of the report.", is_flag=True),
)

_VERBOSE = _section(
    "Output", _option("-v --verbose", None, "Tell on standard error what the search did.", is_flag=True)
)

problem = _group("source", Source.from_flags, [click.Argument(["file"]), *_RULES, *_READING])
solving = _group("solver", Solver, _SOLVING)
verbose = _group("verbose", lambda verbose: verbose, _VERBOSE)
output = _group("output", Output, _OUTPUT)
