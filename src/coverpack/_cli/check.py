"""`coverpack check`."""

import click

from coverpack._cli import options
from coverpack._cli.messages import LINE_OPTION, SOLVED, UNSOLVED
from coverpack._cli.output import origin_of
from coverpack._cli.source import path_of


@click.command(cls=options.Command, short_help="Price an award and list what it breaks.")
@options.problem
@click.argument("award")
@options.output
@click.option(
    "--award-decimal",
    type=click.Choice(".,"),
    help="The decimal mark in AWARD, if that file does not settle it.",
)
def check(source: options.Source, award: str, output: options.Output, award_decimal: str | None) -> int:
    """Price AWARD by the bids in FILE, and list every limit and rule that it breaks.

    AWARD is a workbook, CSV or JSON file that solve wrote, edited or not, or any sheet with the columns
    supplier, product and quantity. Give the same rules and reading options as to solve.

    Exit code: 0 if the award is valid, 1 if it is not, 2 for bad input.
    """
    from coverpack._engine.audit import audit
    from coverpack._report.verdict import of_audit
    from coverpack._sheets.award import read_award

    if source.file == award == "-":
        raise ValueError("only one of FILE and AWARD can come from standard input")
    loaded = source.load()
    found = audit(loaded.problem, *read_award(award, loaded.problem, decimal=award_decimal))
    output.send(
        of_audit(found, origin_of(loaded, path_of(award)), LINE_OPTION), [*loaded.paths, path_of(award)]
    )
    return UNSOLVED if found.faults else SOLVED
