"""`coverpack export`."""

from pathlib import Path
from typing import Any

import click

from coverpack._cli import options
from coverpack._cli.amounts import share
from coverpack._cli.messages import complain


@click.command(cls=options.Command, short_help="Write a problem as an MPS or LP model.")
@click.option("-o", "--output", metavar="MODEL", required=True, help="Ends in .mps, .lp, .mps.gz or .lp.gz.")
@click.option(
    "--formulation",
    type=click.Choice(["compact", "pivot", "uniform", "signature"]),
    default="compact",
    help="compact (default) is the textbook model, and covers every problem. The others are the paper's.",
)
@click.option("--gap", metavar="SHARE", type=share, help="How far below the optimum the signature LP may be.")
@click.option("--relax", is_flag=True, help="Write the LP relaxation.")
@click.option(
    "--negate/--no-negate",
    default=True,
    help="In MPS, minimise the negated profit (default), since CBC and GLPK cannot be told to maximise.",
)
@click.option(
    "--max-nonzeros", metavar="N", type=int, help="The size past which the paper's models are refused."
)
@options.problem
def export(
    source: options.Source, output: str, formulation: Any, relax: bool, negate: bool, **settings: Any
) -> None:
    """Write the problem in FILE, with its award rules, as a model that any MILP solver reads.

    FILE is anything that coverpack solve takes.
    """
    from coverpack._files.atomic import replacing
    from coverpack._linear.formats.writer import kind_of
    from coverpack.formulations import formulate

    suffix, _ = kind_of(Path(output))
    loaded = source.load()
    with replacing(output, loaded.paths) as temporary:
        given = {key: value for key, value in settings.items() if value is not None}
        try:
            model = formulate(loaded.problem, formulation, **given)
        except ValueError as error:
            raise ValueError(str(error).replace("max_nonzeros", "--max-nonzeros")) from None
        model.write(temporary, relax=relax, negate=negate)
    rows, columns = model.shape
    whole = "0 binary" if relax else model._whole_columns()
    sizes = f"{rows:,} rows, {columns:,} columns ({whole}), {model.matrix.nnz:,} nonzeros"
    complain(f"Wrote {output}: {sizes}.")
    if negate and model.maximise and suffix == ".mps":
        complain("It minimises the negated profit, so solvers report the opposite value; see --no-negate.")
