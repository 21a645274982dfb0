"""Share the time between the engine and HiGHS, on a model that fits the engine's form but may not suit it.

The engine has a head start, in which it finishes most such models, and HiGHS is then never loaded. After that
both run, and the first proof wins. On one thread they take turns.
"""

import threading
import time
from collections.abc import Callable
from copy import copy
from dataclasses import replace

from coverpack._engine.run import Run
from coverpack._linear.model import UserModel
from coverpack._linear.request import Request
from coverpack._linear.solution import Solution

HEAD_START_SECONDS = 0.05
_SECONDS_A_NONZERO = 1e-6
_LONGEST_TURN = 0.2
_POLL_SECONDS = 0.05
_TOLERANCE = 1e-6


class _Overtaken(KeyboardInterrupt):
    """Stops the engine as Ctrl-C does, with its best solution."""


class _Rival(threading.Thread):
    def __init__(self, model: UserModel, run: Run, request: Request) -> None:
        super().__init__(name="coverpack-rival")
        self._model, self._run, self._request = model, copy(run), request
        self._run.progress = None
        self.solution: Solution | None = None
        self.done = threading.Event()

    def run(self) -> None:
        try:
            from coverpack._linear.hand_over import hand_over

            self.solution = hand_over(self._model, self._run, self._request)
        except ValueError:  # it does not accept the model's numbers
            pass
        finally:
            self.done.set()

    def has_won(self, objective: float | None) -> bool:
        """If HiGHS fails, or the engine has a solution that belies it, the engine goes on alone."""
        if (found := self.solution) is None or _belies(self._model, objective, found):
            return False
        return found.is_settled or found.stopped_by == "node_limit"


def _belies(model: UserModel, objective: float | None, claim: Solution) -> bool:
    sign = -1 if model.maximise else 1
    return objective is not None and sign * (claim.bound - objective) > _TOLERANCE * (1 + abs(objective))


def race(
    model: UserModel, engine: Callable[[Run], Solution], run: Run, request: Request, doubtful: bool = False
) -> Solution:
    """With `doubtful`, the engine has no head start, and leaves a thread to HiGHS."""
    rival, turns, own_run = _Rival(model, run, request), request.turns, copy(run)
    # Processor time, so that a busy machine does not change who answers a small model.
    head_start = time.process_time() + HEAD_START_SECONDS + _SECONDS_A_NONZERO * len(model.matrix.data)
    if doubtful:
        head_start, own_run.threads = 0, max(1, run.threads - 1)
    turn_began, overtaken = 0.0, False

    def on_progress(objective: float | None, bound: float, seconds: float) -> None:
        nonlocal turn_began, overtaken
        if run.progress is not None:
            run.progress(objective, bound, seconds)
        if rival.ident is None:
            if time.process_time() < head_start:
                return
            rival.start()
        if run.threads == 1:
            turns.resume()
            rival.done.wait(max(0, min(seconds - turn_began, _LONGEST_TURN, run.seconds_left())))
            turns.pause()
            turn_began = run.seconds()
        if overtaken := rival.has_won(objective):
            raise _Overtaken

    own_run.progress = on_progress
    try:
        own = engine(own_run)
        if own.is_settled or (rival.ident is None and own.stopped_by != "memory_limit"):
            return own
        if own.stopped_by == "interrupt" and not overtaken:
            turns.end()
        return _joined(model, own, _awaited(rival, request))
    finally:
        turns.end()


def _awaited(rival: _Rival, request: Request) -> Solution | None:
    request.turns.resume()
    if rival.ident is None:
        rival.start()
    try:
        while not rival.done.wait(_POLL_SECONDS):  # on Windows, Ctrl-C does not end a wait
            pass
    except KeyboardInterrupt:
        request.turns.end()
        rival.done.wait()
    return rival.solution


def _joined(model: UserModel, own: Solution, other: Solution | None) -> Solution:
    """The better solution and the better bound."""
    sign = -1 if model.maximise else 1
    if other is None or _belies(model, own.objective, other):
        return own
    joined = replace(other, handed_over="the engine had not finished")
    if not other.is_settled:
        joined = replace(joined, stopped_by=other.stopped_by or own.stopped_by)
        if sign * own.bound >= sign * other.bound:
            joined = replace(joined, bound=own.bound, method=own.method, handed_over=None)
    if own.objective is not None and (
        other.objective is None or sign * own.objective < sign * other.objective
    ):
        bound = min(joined.bound, own.objective, key=lambda value: sign * value)
        status = "feasible" if joined.status == "unknown" else joined.status
        joined = replace(joined, status=status, objective=own.objective, values=own.values, bound=bound)
    return joined
