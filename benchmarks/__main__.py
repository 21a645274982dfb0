"""Time coverpack, and write the tables into the docs: python -m benchmarks [SECTION...]"""

import argparse
import re
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from benchmarks import buyers, formulations, hard, methods, models, races, schemes, sizes, specialists
from benchmarks.measure import Row, markdown

DOCS = Path(__file__).resolve().parent.parent / "docs"
TABLES: dict[str, Callable[[int], Iterable[Row]]] = {
    **{name: partial(races.race, name) for name in races.SETS},
    "knapsacks": specialists.knapsacks,
    "hard-sets": hard.hard_sets,
    "proofs": hard.proofs,
    **{file: partial(hard.chu_beasley, file) for file in ("mknapcb2", "mknapcb4")},
    "unfinished": hard.unfinished,
    "unfinished-tenders": hard.unfinished_tenders,
    "facility-location": hard.facility_location,
    "threads": hard.threads,
    "methods": methods.rows,
    "batches": sizes.batches,
    "scale": sizes.scale,
    "overhead": sizes.overhead,
    "large-sheets": buyers.large_sheets,
    "compare": buyers.comparisons,
    **models.TABLES,
    **schemes.TABLES,
    "formulations": formulations.rows,
}
SECTIONS = [*TABLES, "plot"]


def write_table(name: str, lines: list[str]) -> None:
    """Replace what stands between a page's marker for this table and the next end marker."""
    place = re.compile(rf"(<!-- table: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    for page in DOCS.glob("*.md"):
        text, count = place.subn(
            lambda found: "\n".join([found[1], *lines, "", found[2]]), page.read_text("utf-8")
        )
        if count:
            page.write_text(text, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"default: all of {', '.join(SECTIONS)}"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--print-only", action="store_true", help="leave the docs as they are")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"there is no section {min(unknown)!r}")
    for name in options.sections or SECTIONS:
        print(f"\n{name}\n", flush=True)
        if name == "plot":
            sizes.plot(options.seed, Path("growth.png") if options.print_only else DOCS / "growth.png")
            continue
        lines = []
        for line in markdown(TABLES[name](options.seed)):
            print(line, flush=True)
            lines.append(line)
        if not options.print_only:
            write_table(name, lines)


if __name__ == "__main__":
    main()
