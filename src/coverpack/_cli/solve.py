"""`coverpack solve`."""

from dataclasses import replace

import click

from coverpack._cli import options
from coverpack._cli.messages import INTERRUPTED, LINE_OPTION, SOLVED, UNSOLVED, complain
from coverpack._cli.output import origin_of
from coverpack._cli.progress import ProgressLine
from coverpack._linear.solution import Solution
from coverpack._load import Loaded, LoadedModel
from coverpack._model.sparse import entries
from coverpack._report.award import of_result
from coverpack._report.minimums import could_force_lines
from coverpack._report.model import of_model
from coverpack._report.report import Origin, Report
from coverpack._result import Result

# What minimums per line would save is only a hint, and gets little time.
_HINT_SECONDS, _HINT_CELLS = 0.25, 5_000


@click.command(cls=options.Command, short_help="Find the best award or solution.")
@options.problem
@options.solving
@options.output
@options.verbose
def solve(source: options.Source, solver: options.Solver, output: options.Output, verbose: bool) -> int:
    """Find the best award or solution for FILE, and prove it.

    FILE is a sheet of bids (CSV, TSV, XLSX, XLS or ODS), a problem in JSON, an MPS or LP model, a benchmark
    file, or - for standard input. Ctrl-C stops with the best solution so far.

    Exit code: 0 with a solution, 1 without, 2 for bad input, 130 after Ctrl-C.
    """
    loaded = source.load_any()
    output.check(loaded.paths)
    if isinstance(loaded, LoadedModel):
        return _solve_model(loaded, solver, output, verbose)
    with ProgressLine() as line:
        result = solver.solve(loaded.problem, line)
        per_line = _per_line(result, solver, line)
    if verbose and result.statistics:
        complain(str(result.statistics))
    interrupted = any(run and run.stopped_by == "interrupt" for run in (result, per_line))
    return conclude(report_on(result, loaded, per_line), result, interrupted, loaded, output)


def _solve_model(loaded: LoadedModel, solver: options.Solver, output: options.Output, verbose: bool) -> int:
    with ProgressLine() as line:
        solution = solver.solve_model(loaded.model, line)
    if verbose and solution.answer and solution.answer.statistics:
        complain(str(solution.answer.statistics))
    origin = Origin(
        name=", ".join(path.name for path in loaded.paths), notes=loaded.notes, warnings=loaded.warnings
    )
    report = of_model(solution, loaded.model, origin)
    return conclude(report, solution, solution.stopped_by == "interrupt", loaded, output)


def report_on(result: Result, loaded: Loaded, per_line: Result | None = None) -> Report:
    return of_result(result, origin_of(loaded), LINE_OPTION, per_line)


def conclude(
    report: Report,
    result: Result | Solution,
    interrupted: bool,
    loaded: Loaded | LoadedModel,
    output: options.Output,
) -> int:
    """Send the report, and give the exit code. A run that was called off empty-handed replaces no file."""
    if interrupted and result.objective is None:
        output.print(report)
    else:
        output.send(report, loaded.paths)
    return INTERRUPTED if interrupted else UNSOLVED if result.objective is None else SOLVED


def _per_line(result: Result, solver: options.Solver, line: ProgressLine) -> Result | None:
    """The result with minimums per line, where that might cost less and is quick to find."""
    problem = result.problem
    seconds = min(_HINT_SECONDS, (solver.time_limit or 1e9) - result.seconds)
    if (
        result.status not in ("optimal", "infeasible")
        or entries(problem._cells.upper).size > _HINT_CELLS
        or seconds <= 0
    ):
        return None
    if not could_force_lines(problem):
        return None
    quick = replace(solver, time_limit=seconds, method="auto")
    return quick.solve(problem.replace(minimums="line"), line, f"trying {LINE_OPTION}")
