"""What every method keeps while it runs: the best solution, the proved bound and the clock.

Costs here are on the grid, and profits count as negative costs, so that every method minimises.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from coverpack import _core
from coverpack._engine.finish import finish, to_money
from coverpack._engine.run import Run
from coverpack._model.answer import Answer, StoppedBy
from coverpack._model.arguments import Bools, Floats
from coverpack._model.problem import Problem
from coverpack.approximation._bundles import Bundles
from coverpack.approximation._part import OFF, Part, whole
from coverpack.approximation._zero import costless

_SECONDS_BETWEEN_REPORTS = 0.05


class _Best(NamedTuple):
    cost: float
    solution: tuple[Bools, Floats] | None


class _Stop(Exception):
    """Unwinds a method from wherever it is: at the time limit, or once the gap is proved."""


class Search:
    """The state of one run.

    Attributes
    ----------
    root
        The whole problem.
    prune
        Whether bounds may cut the method short.
    gap
        The gap to prove: a shade less than the float that was asked for, so below its decimal too.
    bound
        No solution costs less.
    cutoff
        A part whose bound reaches this cannot improve the best solution by the factor 1 + gap.
    """

    def __init__(self, problem: Problem, run: Run, prune: bool) -> None:
        copies = problem._forms.copies
        self._bundles = None if copies is None else Bundles.of(problem, copies)
        self.root = whole(problem, None if self._bundles is None else self._bundles.grid)
        self.run, self.prune = run, prune
        self.sign = -1 if problem.maximise else 1
        self.gap = Fraction(run.gap * (1 - 2**-40))
        self.bound: float | Fraction = -math.inf if problem.maximise else 0
        self.cutoff = math.inf
        self._best = _Best(math.inf, None)
        self._closed = math.inf
        self._deadline = run.time_limit
        self._next_report = _SECONDS_BETWEEN_REPORTS

    @property
    def cost(self) -> float:
        """The best solution's exact cost, or infinity."""
        return self._best.cost

    def offer(self, selected: Bools) -> None:
        """Give these switches their best quantities, and keep them if they are feasible and the best yet."""
        native = self.root.grid.native
        quantities = _core.fill(native, selected)
        fault, cost = _core.check(native, selected, quantities)
        if not fault and cost < self.cost:
            self._best = _Best(cost, (selected.copy(), quantities))
            self.cutoff = self._cutoff_for(cost)

    def _cutoff_for(self, cost: float) -> float:
        needed = Fraction(cost) / (1 + self.gap) ** self.sign
        if self.root.grid.whole_money:
            # A bound is rounded up to a whole number, so it only has to pass the one before.
            needed = math.ceil(needed) - 1 + Fraction(1, 1024)
        if needed < -1e300:
            return -1e300
        nearest = float(needed)
        return nearest if nearest >= needed else math.nextafter(nearest, math.inf)

    def prove(self, bound: float | Fraction) -> None:
        """Record a bound on all solutions that are better than the best."""
        self.bound = max(self.bound, bound)

    def close(self, bound: float) -> None:
        """Record the bound of a part that will not be searched."""
        self._closed = min(self._closed, bound)

    def prove_open(self, bound: float = math.inf) -> None:
        """Record a bound on all parts that are still to be searched. By default there are none."""
        self.prove(min(bound, self._closed))

    def tick(self) -> None:
        """Report progress, and end the run if it is time. Call it every few milliseconds."""
        seconds = self.run.seconds()
        if seconds >= self._deadline or (self.prune and self.bound >= self.cutoff):
            raise _Stop
        if self.run.progress is not None and seconds >= self._next_report:
            self._next_report = seconds + _SECONDS_BETWEEN_REPORTS
            objective = None if self.cost == math.inf else to_money(self.root.grid, self.sign * self.cost)
            bound = to_money(self.root.grid, self.sign * min(self.bound, self.cost))
            self.run.progress(objective, bound, seconds)

    def seconds_left(self) -> float:
        return self._deadline - self.run.seconds()

    def reserve(self, size: int) -> None:
        """End the run unless it may hold this many bytes."""
        if size > self.run.memory_limit:
            raise MemoryError

    def carry_out(self, name: str, method: Callable[["Search"], None]) -> Answer:
        """Run a method on a problem that is feasible and not plainly solved, within the limits."""
        stopped_by: StoppedBy | None = None
        try:
            started = self.run.seconds()
            self._start(self.root)
            # Winding down takes a few passes over the items, as starting did.
            self._deadline -= self.run.seconds() - started
            if self.bound < self.cost:
                self.tick()
                method(self)
        except _Stop:
            stopped_by = None if self.bound >= self.cutoff else "time_limit"
        except MemoryError:
            stopped_by = "memory_limit"
        except KeyboardInterrupt:
            stopped_by = "interrupt"
        bound = self.sign * min(self.bound, self.cost)
        best, bundles = self._best.solution, self._bundles
        solution = best if best is None or bundles is None else bundles.merged(*best)
        return finish(self.root.problem, self.run, name, solution, bound, stopped_by)

    def _start(self, root: Part) -> None:
        """Settle feasibility and an optimum of 0. From here on there is a solution and a finite bound."""
        self.offer(root.safest())
        if self.cost == math.inf:
            self.prove(math.inf)
        elif root.problem.maximise:
            self.prove(-float(root.values()[root.decided != OFF].sum()) * (1 + 1e-6))
        else:
            self.offer(costless(root))
