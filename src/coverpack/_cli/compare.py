"""`coverpack compare`."""

import click

from coverpack._cli import options
from coverpack._cli.progress import ProgressLine
from coverpack._cli.solve import conclude, report_on
from coverpack._engine.scenarios import scenarios
from coverpack._load import LoadedModel
from coverpack._model.selection import Selection
from coverpack._report.comparison import with_scenarios


@click.command(cls=options.Command, short_help="Price fewer suppliers, losing a winner, and each rule.")
@options.problem
@options.solving
@options.output
@click.option(
    "--scenarios",
    "most",
    metavar="N",
    type=click.IntRange(min=1),
    default=20,
    help="The most scenarios of each kind: the nearest counts, the largest winners, the first rules.",
    show_default=True,
)
def compare(source: options.Source, solver: options.Solver, output: options.Output, most: int) -> int:
    """Find what FILE costs with at most 1, 2, 3... suppliers, without each winner, and without each rule.

    Each scenario is solved under the other rules, and has the whole of --time-limit. Ctrl-C stops with the
    scenarios that are finished.

    Exit code: 0 with a best award, 1 without, 2 for bad input, 130 after Ctrl-C.
    """
    loaded = source.load_any()
    if isinstance(loaded, LoadedModel):
        raise ValueError("compare is for sheets and JSON problems, not for MPS or LP models")
    if not isinstance(loaded.problem, Selection):
        raise ValueError("compare varies which items are selected, but this is an assignment problem")
    output.check(loaded.paths)
    with ProgressLine() as line:
        best = solver.solve(loaded.problem, line)
        pending = scenarios(best, lambda problem, name, start: solver.solve(problem, line, name, start), most)
        interrupted, finished = best.stopped_by == "interrupt", []
        try:
            for scenario in () if interrupted else pending:
                if interrupted := scenario.result.stopped_by == "interrupt":
                    break
                finished.append(scenario)
        except KeyboardInterrupt:
            interrupted = True
    report = with_scenarios(report_on(best, loaded), best, finished)
    return conclude(report, best, interrupted, loaded, output)
