"""Which problems the paper's formulations cover, and how large they may grow."""

import math

import numpy as np

from coverpack._model import arguments
from coverpack._model.problem import Problem, require_problem
from coverpack._model.selection import Selection

MAX_NONZEROS = 10_000_000
# HiGHS counts nonzeros in 32 bits.
_MOST_NONZEROS = 2**31 - 1
_SMALLEST_GAP = 1e-9


def refusal(name: str, cause: str) -> ValueError:
    return ValueError(f"the {name} formulation {cause}; 'compact' covers every problem")


def without_rules(problem: Problem, name: str) -> Selection:
    if not isinstance(problem, Selection):
        raise refusal(name, "is for a Selection, not an Assignment")
    if rules := problem._award_rules():
        raise refusal(name, f"does not cover award rules, and this problem has {', '.join(rules)}")
    return problem


def require_one_dimension(problem: Selection, name: str) -> None:
    if problem.shape[1] != 1:
        raise refusal(name, f"is for one dimension, and this problem has {problem.shape[1]:,}")


def covering(problem: Problem, gap: float | None) -> tuple[Selection, float]:
    """The arguments of "signature", checked."""
    require_problem(problem)
    problem = without_rules(problem, "signature")
    require_one_dimension(problem, "signature")
    if problem.maximise or (problem.capacity is not None and np.isfinite(problem.capacity[0])):
        raise refusal("signature", "is for covering a demand at least cost, with no capacity")
    if min(problem.unit.min(), problem.fixed.min()) < 0:
        raise refusal("signature", "does not cover negative costs")
    checked = None if gap is None else arguments.numbers("gap", gap)[0]
    if checked is None or checked.ndim or checked < _SMALLEST_GAP:
        raise ValueError(
            f"the signature formulation needs a gap of at least {_SMALLEST_GAP:g}, such as gap=0.5"
        )
    return problem, float(checked)


def most_pieces(nonzeros_a_piece: int, limit: int) -> int:
    """The problem's own columns count as one more piece."""
    return min(limit, _MOST_NONZEROS) // nonzeros_a_piece - 1


def too_large(
    name: str, pieces: int, nonzeros_a_piece: int, limit: int, advice: str, exact: bool = True
) -> ValueError:
    return ValueError(
        f"the {name} formulation would have {'' if exact else 'about '}{_count(pieces, exact)} pieces "
        f"and up to {_count((pieces + 1) * nonzeros_a_piece, exact)} nonzeros, "
        f"past the limit of {min(limit, _MOST_NONZEROS):,}; {advice}, take 'compact', or raise max_nonzeros"
    )


def _count(number: int, exact: bool) -> str:
    """A whole number of any size, which may be past the range of floats."""
    if number < (10**12 if exact else 10**3):
        return f"{number:,}"
    exponent, fraction = divmod(math.log10(number), 1)
    return f"{10**fraction:.1f}e{exponent:.0f}"
