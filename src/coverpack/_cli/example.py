"""`coverpack example`."""

import os
import sys
from pathlib import Path

import click

from coverpack._cli.messages import complain
from coverpack._files.atomic import replacing
from coverpack._files.system import command_line


@click.command(short_help="Write a sheet of bids to start from.")
@click.argument("file", default="bids.csv")
def example(file: str) -> None:
    """Write a small sheet of bids to FILE (default: bids.csv), or with - to standard output.

    A file that exists is never overwritten.
    """
    sheet = Path(__file__).with_name("example.csv").read_text("utf-8")
    if file == "-":
        sys.stdout.write(sheet)
        return
    if os.path.lexists(file):
        raise ValueError(
            f"{file} exists, and is left as it is; give another name: coverpack example NAME.csv"
        )
    if Path(file).suffix.lower() != ".csv":
        raise ValueError(f"{file}: the example is a CSV file, so its name must end in .csv")
    with replacing(file) as temporary:
        temporary.write_text(sheet, "utf-8")
    complain(f"Wrote {file}. Next: coverpack solve {command_line([file])} -o award.html")
