"""A solver for Pyomo. Importing this module registers ``SolverFactory("coverpack")``."""

import datetime
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.tee import TeeStream, capture_output
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager
from pyomo.network import Port
from pyomo.repn import generate_standard_repn
from pyomo.repn.util import categorize_valid_components

import coverpack
from coverpack._linear.model import UserModel, as_bounds
from coverpack._linear.solution import Solution
from coverpack._model.arguments import Floats
from coverpack.integrations._host import limits_of, matrix_of, solve_for_host

__all__ = ["Coverpack"]

_COMPONENTS = {pyo.Block, pyo.Constraint, pyo.Var, pyo.Param, pyo.Expression, pyo.Objective, pyo.Suffix}
_COMPONENTS |= {pyo.Set, pyo.SetOf, pyo.RangeSet, pyo.BooleanVar, pyo.ExternalFunction, Port}
_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "node_limit": TerminationCondition.iterationLimit,
}


class Coverpack(SolverBase):  # type: ignore[misc]
    """Solves with the exact engine where it can, and otherwise with HiGHS.

    `options` go by HiGHS's names, of which `time_limit`, `mip_rel_gap` and `threads` also bind the engine.
    The results have `method`, which is "highs" if the proof is HiGHS's, and `message`: under `solver` with
    ``pyomo.environ.SolverFactory("coverpack")``, and under `extra_info` with this class.
    """

    CONFIG = BranchAndBoundConfig()

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in coverpack.__version__.split(".")[:3])

    def solve(self, model: Any, **keywords: Any) -> Results:
        started, config = (
            datetime.datetime.now(datetime.UTC),
            self.config(value=keywords, preserve_implicit=True),
        )
        StaleFlagManager.mark_all_as_stale()
        linear = _model(model)
        given = dict(time_limit=config.time_limit, threads=config.threads, mip_rel_gap=config.rel_gap)
        given |= dict(mip_abs_gap=config.abs_gap) | config.solver_options.value()
        options = {name: value for name, value in given.items() if value is not None}
        with _printing_to(config.tee):
            solution = solve_for_host(linear, options, bool(config.tee), wants_duals=True)

        results = _results(solution)
        results.solver_name, results.solver_version, results.solver_config = self.name, self.version(), config
        results.solution_loader = _Loader(model, linear, solution)
        results.timing_info.start_timestamp = started
        results.timing_info.wall_time = (datetime.datetime.now(datetime.UTC) - started).total_seconds()
        if config.raise_exception_on_nonoptimal_result and not solution.is_solved:
            raise util.NoOptimalSolutionError
        if config.load_solutions and solution.values is not None:
            results.solution_loader.load_solution()
        return results


class _Legacy(LegacySolverWrapper, Coverpack):  # type: ignore[misc]
    """What `pyomo.environ.SolverFactory` gives."""

    def _map_results(self, model: Any, results: Results) -> Any:
        legacy, solution = super()._map_results(model, results)
        legacy.solver.name, legacy.solver.message = self.name, results.extra_info.message
        legacy.solver.method = results.extra_info.method
        return legacy, solution


SolverFactory.register("coverpack", doc="coverpack's exact engine, or else HiGHS")(Coverpack, _Legacy)


@contextmanager
def _printing_to(streams: Sequence[Any]) -> Iterator[None]:
    if not streams:
        yield
        return
    with capture_output(TeeStream(*streams), capture_fd=True):
        yield


def _linear(expression: Any, component: Any) -> Any:
    terms = generate_standard_repn(expression, quadratic=False)
    if not terms.is_linear():
        raise util.IncompatibleModelError(
            f"coverpack solves linear models, but {component.name} is not linear"
        )
    return terms


def _model(block: Any) -> UserModel:
    for components in categorize_valid_components(block, active=True, valid=_COMPONENTS)[1].items():
        kind, (owner, *_) = components
        raise util.IncompatibleModelError(f"coverpack cannot take the {kind.__name__} in {owner.name}")
    constraints = list(block.component_data_objects(pyo.Constraint, active=True))
    bounded = [constraint.to_bounded_expression(evaluate_bounds=True) for constraint in constraints]
    rows = [_linear(body, constraint) for (_, body, _), constraint in zip(bounded, constraints, strict=True)]
    objective = util.get_objective(block)
    goal = _linear(0 if objective is None else objective.expr, objective)

    variables = list({id(x): x for terms in (goal, *rows) for x in terms.linear_vars}.values())
    for odd in (x for x in variables if not (x.is_continuous() or x.is_integer())):
        raise util.IncompatibleModelError(f"coverpack cannot take the domain of {odd.name}")
    number = {id(x): k for k, x in enumerate(variables)}.__getitem__
    costs, bounds = np.zeros(len(variables)), [x.bounds for x in variables]
    costs[: len(goal.linear_vars)] = goal.linear_coefs
    columns = map(number, map(id, chain.from_iterable(row.linear_vars for row in rows)))
    data = chain.from_iterable(row.linear_coefs for row in rows)
    constants = np.array([row.constant for row in rows], float)
    return UserModel(
        name=block.name,
        maximise=objective is not None and objective.sense == pyo.maximize,
        objective=costs,
        constant=float(goal.constant),
        matrix=matrix_of([len(row.linear_vars) for row in rows], columns, data, len(variables)),
        row_lower=as_bounds(limits_of((lower for lower, _, _ in bounded), -math.inf) - constants),
        row_upper=as_bounds(limits_of((upper for _, _, upper in bounded), math.inf) - constants),
        column_lower=as_bounds(limits_of((lower for lower, _ in bounds), -math.inf)),
        column_upper=as_bounds(limits_of((upper for _, upper in bounds), math.inf)),
        integer=np.array([x.is_integer() for x in variables], bool),
        semi=np.zeros(len(variables), bool),
        row_names=constraints,
        column_names=variables,
    )


def _results(solution: Solution) -> Results:
    results, outcome = Results(), "optimal" if solution.is_solved else solution.stopped_by or solution.status
    results.termination_condition = _CONDITIONS.get(outcome, TerminationCondition.error)
    results.solution_status = SolutionStatus.noSolution
    if solution.values is not None:
        results.solution_status = SolutionStatus.optimal if solution.is_solved else SolutionStatus.feasible
    results.incumbent_objective, results.objective_bound = solution.objective, solution.bound
    results.extra_info.method, results.extra_info.message = solution.method, solution.credit
    return results


class _Loader(SolutionLoader):  # type: ignore[misc]
    """Only a linear program has duals. For any other model, there are none to load."""

    def __init__(self, block: Any, model: UserModel, solution: Solution) -> None:
        self._pyomo_model, self._model, self._solution = block, model, solution

    def get_number_of_solutions(self) -> int:
        return int(self._solution.values is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        if self._solution.values is None:
            raise util.NoSolutionError
        return _mapped(self._model.column_names, self._solution.values, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        return dict(_mapped(self._model.row_names, self._solution.duals.rows, cons_to_load))

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> ComponentMap:
        return _mapped(self._model.column_names, self._solution.duals.columns, vars_to_load)


def _mapped(components: Sequence[Any], values: Floats | None, wanted: Sequence[Any] | None) -> ComponentMap:
    found = ComponentMap(() if values is None else zip(components, values.tolist(), strict=True))
    return found if wanted is None else ComponentMap((part, found[part]) for part in wanted if part in found)
