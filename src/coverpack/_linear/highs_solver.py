"""One run of HiGHS on a model, under our clock and our Ctrl-C."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus

from coverpack._engine.run import Run
from coverpack._linear.model import SMALLEST_COEFFICIENT, LinearModel
from coverpack._model.answer import StoppedBy
from coverpack._model.arguments import Floats

_POLL_SECONDS = 0.05


@dataclass
class Outcome:
    """What HiGHS claims, unchecked: its best column values, and a bound in the model's money and sense."""

    bound: float
    values: Floats | None = None
    infeasible: bool = False
    stopped_by: StoppedBy | None = None


def quiet_highs() -> highspy.Highs:
    """A solver that prints nothing, and alters as few of a model's numbers as it can be made to."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", SMALLEST_COEFFICIENT)
    highs.setOptionValue("large_matrix_value", math.inf)
    highs.setOptionValue("infinite_cost", math.inf)
    return highs


def load(model: LinearModel, scale: float = 1) -> highspy.Highs:
    """A solver that holds the model, with the objective multiplied by `scale`."""
    highs, matrix = quiet_highs(), model.matrix
    rows, columns = model.shape
    sense = highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize
    status = highs.passModel(
        columns,
        rows,
        len(matrix.data),
        int(highspy.MatrixFormat.kRowwise),
        int(sense),
        0.0,
        model.objective * scale,
        model.column_lower,
        model.column_upper,
        model.row_lower,
        model.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        model.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS does not accept the numbers of the {model.name} model")
    return highs


def search(
    model: LinearModel, run: Run, scale: float = 1, watch: Callable[[Outcome], object] = lambda _: None
) -> Outcome:
    """Run HiGHS in a thread of its own, and call `watch` from this one meanwhile.

    HiGHS has long phases in which it looks at neither the clock nor its callbacks. So at the time limit or
    on Ctrl-C we return with what it has reported, and it ends in the background at its next look.
    """
    worker = _Worker(model, run, scale)
    stopped_by: StoppedBy | None = None
    try:
        worker.start()
        while not worker.done.wait(_POLL_SECONDS):
            if run.seconds_left() <= 0:
                stopped_by = "time_limit"
                break
            watch(replace(worker.outcome))
    except KeyboardInterrupt:
        stopped_by = "interrupt"
    finally:
        worker.cancelled = True
    if worker.error is not None:
        raise worker.error
    return replace(worker.outcome, stopped_by=stopped_by or worker.outcome.stopped_by)


class _Worker(threading.Thread):
    def __init__(self, model: LinearModel, run: Run, scale: float) -> None:
        # Not a daemon: a callback into an interpreter that has shut down would abort the process.
        super().__init__(name="coverpack-highs", daemon=False)
        self._model, self._options, self._scale = model, run, scale
        self.outcome = Outcome(math.inf if model.maximise else -math.inf)
        self.error: Exception | None = None
        self.cancelled = False
        self.done = threading.Event()

    def run(self) -> None:
        try:
            highs = load(self._model, self._scale)
            self._configure(highs)
            highs.run()
            self._conclude(highs)
            highs.clear()
        except Exception as error:
            self.error = error
        finally:
            self.done.set()
            highspy.Highs.resetThreadScheduler(False)

    def _configure(self, highs: highspy.Highs) -> None:
        gap = self._options.gap
        highs.setOptionValue("threads", self._options.threads)
        highs.setOptionValue("time_limit", max(self._options.seconds_left(), 0.0))
        # HiGHS divides the gap by the solution's value, and we by the smaller of that and the bound.
        highs.setOptionValue("mip_rel_gap", 0.999 * gap / (1 + gap))
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_node)
        highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(self.cancelled))

    def _on_solution(self, event: Any) -> None:
        self.outcome.values = np.array(event.data_out.mip_solution)

    def _on_node(self, event: Any) -> None:
        self.outcome.bound = event.data_out.mip_dual_bound / self._scale
        event.interrupt(self.cancelled)

    def _conclude(self, highs: highspy.Highs) -> None:
        status, info, outcome = highs.getModelStatus(), highs.getInfo(), self.outcome
        timed_out = status == HighsModelStatus.kTimeLimit
        if timed_out:
            outcome.stopped_by = "time_limit"
        # No model of ours is unbounded.
        outcome.infeasible = status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)
        if status == HighsModelStatus.kOptimal:
            bound = info.mip_dual_bound if self._model.integer.any() else info.objective_function_value
            outcome.values, outcome.bound = np.array(highs.getSolution().col_value), bound / self._scale
        elif not timed_out:
            outcome.bound = math.inf if self._model.maximise else -math.inf
