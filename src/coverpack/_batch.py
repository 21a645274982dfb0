"""Many problems at once, on threads or on any executor."""

import reprlib
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from typing import Any

from coverpack._engine.cores import cores
from coverpack._engine.run import Run
from coverpack._model import arguments
from coverpack._model.assignment import Assignment
from coverpack._model.dicts import from_dict
from coverpack._model.selection import Selection
from coverpack._result import Result
from coverpack._solve import METHODS, Method, solve

_Fields = dict[str, Any]
_Report = Callable[[int, int], object]


class BatchInterrupted(KeyboardInterrupt):
    """Ctrl-C stopped `solve_many`. In `results`, a problem that was not finished has a `CancelledError`."""

    def __init__(self, results: list[Result | Exception]) -> None:
        super().__init__(results)
        self.results = results

    def __str__(self) -> str:
        solved = sum(isinstance(result, Result) for result in self.results)
        return f"interrupted with {solved:,} of {len(self.results):,} problems solved; they are in .results"


def solve_many(
    problems: Iterable[Selection | Assignment | Mapping[str, Any]],
    executor: Executor | None = None,
    *,
    gap: float = 0,
    time_limit: float | None = None,
    method: Method = "auto",
    threads: int = 1,
    memory_limit: float | None = None,
    progress: bool | _Report | None = None,
) -> list[Result | Exception]:
    """Solve problems side by side, and return their results in the same order.

    A problem that fails has its exception in place of a result, and the others are not affected.

    Parameters
    ----------
    problems
        Problems, or dicts for `from_dict`.
    executor
        Any `concurrent.futures` executor, such as a Dask client's `get_executor()`. It is left running.
        If it is shut down meanwhile, the problems that it drops have an exception as their result.
        The default is one thread a core.
    gap, time_limit, method, threads, memory_limit
        As for `solve`, for each problem.
    progress
        True shows a bar on standard error, and the default does so if that is a terminal.
        A function is called as ``progress(finished, total)`` instead.

    Raises
    ------
    BatchInterrupted
        On Ctrl-C. Its `results` hold what was finished.
    """
    Run(gap, time_limit, threads, None, memory_limit)  # a wrong option is one error, not one a problem
    arguments.one_of("method", method, METHODS)
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise ValueError(f"progress must be True, False or a function, not {reprlib.repr(progress)}")
    if executor is not None and not isinstance(executor, Executor):
        raise ValueError(
            f"executor must be a concurrent.futures.Executor, not {reprlib.repr(executor)}; "
            "for a Dask client, pass client.get_executor()"
        )
    batch = _Batch(arguments.listed("problems", problems, "problems"))
    options: dict[str, Any] = dict(gap=gap, time_limit=time_limit, method=method)
    options |= dict(threads=threads, memory_limit=memory_limit)
    try:
        with ExitStack() as stack:
            if executor is None:
                executor = stack.enter_context(ThreadPoolExecutor(cores()))
                options["progress"] = batch.stop_if_abandoned
            stack.callback(batch.abandon)
            batch.run(executor, options, stack.enter_context(_reporter(progress)))
    except KeyboardInterrupt:
        raise BatchInterrupted(batch.results()) from None
    return batch.results()


class _Batch:
    def __init__(self, entries: list[Any]) -> None:
        self.entries = entries
        self.futures: dict[int, Future[_Fields]] = {}
        self.failures: dict[int, Exception] = {}
        self.abandoned = threading.Event()

    def run(self, executor: Executor, options: dict[str, Any], report: _Report) -> None:
        for index, entry in enumerate(self.entries):
            try:
                if isinstance(entry, Mapping):
                    self.entries[index] = from_dict(entry)
                self.futures[index] = executor.submit(_solve_one, self.entries[index], options)
            except Exception as error:
                self.failures[index] = error
        report(len(self.failures), len(self.entries))
        # `as_completed` would wait for ever for a future that the executor's shutdown has cancelled.
        done: SimpleQueue[Future[_Fields]] = SimpleQueue()
        for future in self.futures.values():
            future.add_done_callback(done.put)
        for finished in range(len(self.failures) + 1, len(self.entries) + 1):
            _take_one(done)
            report(finished, len(self.entries))

    def abandon(self) -> None:
        self.abandoned.set()
        for future in self.futures.values():
            future.cancel()

    def stop_if_abandoned(self, *_: object) -> None:
        """Ctrl-C reaches the main thread only, so the others learn of it through their progress calls."""
        if self.abandoned.is_set():
            raise CancelledError

    def results(self) -> list[Result | Exception]:
        return [self._result(index) for index in range(len(self.entries))]

    def _result(self, index: int) -> Result | Exception:
        future = self.futures.get(index)
        if future is None or not future.done():
            return self.failures.get(index, CancelledError())
        try:
            return Result(**future.result(), problem=self.entries[index])
        except Exception as error:
            return error
        except KeyboardInterrupt:  # a worker process got the Ctrl-C too
            return CancelledError()


def _take_one(done: SimpleQueue[Future[_Fields]]) -> Future[_Fields]:
    """On Windows, Ctrl-C does not end a wait, so each wait is short."""
    while True:
        with suppress(Empty):
            return done.get(timeout=0.05)


def _solve_one(problem: Selection | Assignment, options: dict[str, Any]) -> _Fields:
    """The result without its problem, which a remote worker need not send back."""
    return {name: value for name, value in vars(solve(problem, **options)).items() if name != "problem"}


@contextmanager
def _reporter(progress: bool | _Report | None) -> Iterator[_Report]:
    if callable(progress):
        yield progress
    elif progress or (progress is None and sys.stderr is not None and sys.stderr.isatty()):
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=Console(stderr=True), transient=not progress) as bar:
            task = bar.add_task("Solving", total=None)
            yield lambda finished, total: bar.update(task, completed=finished, total=total)
    else:
        yield lambda finished, total: None
