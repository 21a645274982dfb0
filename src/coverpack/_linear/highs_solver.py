"""One run of HiGHS on a model, under our clock and our Ctrl-C."""

import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus

from coverpack._engine.run import Run
from coverpack._linear.model import SMALLEST_COEFFICIENT, LinearModel
from coverpack._linear.request import Request
from coverpack._linear.solution import Duals
from coverpack._model.answer import StoppedBy
from coverpack._model.arguments import Floats

_POLL_SECONDS = 0.02
_USUAL_SMALLEST = 1e-9
_CALLBACKS = highspy.cb.HighsCallbackType
_IMPROVED, _AT_NODE = int(_CALLBACKS.kCallbackMipImprovingSolution), int(_CALLBACKS.kCallbackMipInterrupt)


@dataclass
class Outcome:
    """What HiGHS claims, unchecked: its best column values, and a bound in the model's money and sense."""

    bound: float
    values: Floats | None = None
    status: HighsModelStatus = HighsModelStatus.kNotset
    stopped_by: StoppedBy | None = None
    nodes: int = 0
    duals: Duals = field(default_factory=Duals)

    @property
    def infeasible(self) -> bool:
        """For a model that cannot be unbounded."""
        return self.status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible)


def configured(options: Mapping[str, Any]) -> highspy.Highs:
    """A solver that prints nothing, unless the options say so."""
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        try:
            refused = highs.setOptionValue(name, value) == highspy.HighsStatus.kError
        except TypeError:
            refused = True
        if refused:
            raise ValueError(f"HiGHS has no option {name!r} that takes the value {value!r}")
    return highs


def search(
    model: LinearModel,
    run: Run,
    scale: float = 1,
    watch: Callable[[Outcome], object] = lambda _: None,
    request: Request | None = None,
    constant: float = 0,
) -> Outcome:
    """Run HiGHS in a thread of its own, and call `watch` from this one meanwhile.

    HiGHS has long phases in which it looks at neither the clock nor its callbacks. So at the time limit or
    on Ctrl-C we return with what it has reported, and it ends in the background at its next look. It gets the
    objective times `scale`, plus `constant`.
    """
    request = request or Request()
    worker = _Worker(model, run, scale, request, constant)
    stopped_by: StoppedBy | None = None
    try:
        worker.start()
        while not worker.done.wait(_POLL_SECONDS):
            if run.seconds_left() <= 0 or request.turns.is_over:
                stopped_by = "time_limit" if run.seconds_left() <= 0 else "interrupt"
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
    def __init__(self, model: LinearModel, run: Run, scale: float, request: Request, constant: float) -> None:
        # Not a daemon: a callback into an interpreter that has shut down would abort the process.
        super().__init__(name="coverpack-highs", daemon=False)
        self._model, self._run, self._scale, self._request, self._constant = (
            model,
            run,
            scale,
            request,
            constant,
        )
        self.outcome = Outcome(math.inf if model.maximise else -math.inf)
        self.error: Exception | None = None
        self.cancelled = False
        self.done = threading.Event()

    def run(self) -> None:
        try:
            highs = self._loaded()
            highs.run()
            self._conclude(highs)
        except Exception as error:
            self.error = error
        finally:
            self.done.set()
            highspy.Highs.resetThreadScheduler(False)

    def _loaded(self) -> highspy.Highs:
        model, run, matrix = self._model, self._run, self._model.matrix
        # HiGHS divides the gap by the solution's value, and we by the smaller of that and the bound.
        limits = dict(time_limit=max(run.seconds_left(), 0.0), mip_rel_gap=0.999 * run.gap / (1 + run.gap))
        # It is to alter as few numbers as it can. But another threshold for 0 also changes its search.
        sizes = dict(large_matrix_value=math.inf, infinite_cost=math.inf)
        if np.abs(matrix.data).min(initial=1) <= _USUAL_SMALLEST:
            sizes["small_matrix_value"] = SMALLEST_COEFFICIENT
        options = {"threads": run.threads, **sizes, **limits, **self._request.options}
        # Left to itself, HiGHS stops after it has written a model that has no names.
        file, highs = options.pop("write_model_file", None), configured(options)
        sense = highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize
        status = highs.passModel(
            *model.shape[::-1],
            len(matrix.data),
            int(highspy.MatrixFormat.kRowwise),
            int(sense),
            self._constant,
            model.objective * self._scale,
            model.column_lower,
            model.column_upper,
            model.row_lower,
            model.row_upper,
            matrix.indptr.astype(np.int32),
            matrix.indices.astype(np.int32),
            matrix.data,
            model.integer.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS does not accept the numbers of the {model.name} model")
        if file:
            highs.writeModel(str(file))
        highs.setCallback(self._on_event, None)
        for kind in ("MipImprovingSolution", "MipInterrupt", "SimplexInterrupt", "IpmInterrupt"):
            highs.startCallback(getattr(_CALLBACKS, f"kCallback{kind}"))
        return highs

    def _on_event(self, kind: Any, message: str, told: Any, asked: Any, _: object) -> None:
        if kind == _IMPROVED:
            self.outcome.values = np.array(told.mip_solution)
            return
        if kind == _AT_NODE:
            self.outcome.bound, self.outcome.nodes = told.mip_dual_bound / self._scale, told.mip_node_count
        self._request.turns.wait_for_turn()
        if self.cancelled:
            asked.user_interrupt = True

    def _conclude(self, highs: highspy.Highs) -> None:
        status, info, outcome = highs.getModelStatus(), highs.getInfo(), self.outcome
        is_optimal, is_mip = status == HighsModelStatus.kOptimal, self._model.integer.any()
        outcome.status, outcome.nodes = status, max(info.mip_node_count, 0)
        if status == HighsModelStatus.kTimeLimit:
            outcome.stopped_by = "time_limit"
        if is_optimal or info.primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible):
            outcome.values = np.array(highs.getSolution().col_value)
        if is_optimal or (is_mip and status == HighsModelStatus.kSolutionLimit):
            outcome.bound = (info.mip_dual_bound if is_mip else info.objective_function_value) / self._scale
        elif outcome.stopped_by is None:
            outcome.bound = math.inf if self._model.maximise else -math.inf
        if self._request.wants_duals and not is_mip:
            outcome.duals = _duals(highs)


def _duals(highs: highspy.Highs) -> Duals:
    if highs.getModelStatus() == HighsModelStatus.kInfeasible:
        _, has_ray, ray = highs.getDualRay()  # type: ignore[attr-defined]
        return Duals(ray=np.array(ray) if has_ray else None)
    solution = highs.getSolution()
    if highs.getModelStatus() != HighsModelStatus.kOptimal or not solution.dual_valid:
        return Duals()
    return Duals(np.array(solution.row_dual), np.array(solution.col_dual))
