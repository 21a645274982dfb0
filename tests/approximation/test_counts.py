"""The schemes and the dynamic programme under `max_count`."""

import math
from fractions import Fraction

import numpy as np
import pytest
from mixtures import assert_solves, mixture, optimum

import coverpack
from coverpack import approximation
from coverpack.approximation._bundles import Bundles, _split


def counted(seed, dimensions, items=4, most=7):
    """A covering or a packing problem without negative values. A third of the fixed values are 0."""
    stated = mixture(seed, items, dimensions, top=3, rules=("max_count",))
    rng, covers = np.random.default_rng(seed), "demand" in stated
    fixed, total = ("fixed_cost", "demand") if covers else ("fixed_profit", "capacity")
    stated = {key: value for key, value in stated.items() if key != "capacity" or not covers}
    n = len(stated[fixed])
    return stated | {
        fixed: np.abs(stated[fixed]) * (rng.random(n) < 0.67),
        total: 3 * stated[total] + 1,
        "max_count": rng.integers(0, most, n),
    }


def test_bundles_give_every_count_and_no_other():
    item, size = _split(np.arange(70))
    for count in range(70):
        sums = {0}
        for copies in size[item == count].tolist():
            sums |= {earlier + copies for earlier in sums}
        assert sums == set(range(count + 1))
        assert np.count_nonzero(size[item == count]) <= 2 * count.bit_length()


@pytest.mark.parametrize("seed", range(45))
def test_one_dimension(seed):
    stated = counted(seed, 1)
    best, gap = optimum(stated), (1, 0.2, 0.01)[seed % 3]
    assert_solves(stated, best, method="dp")
    assert_solves(stated, best, method="fptas", gap=gap)
    assert_solves(stated, best, method="ptas", gap=gap)


@pytest.mark.parametrize("seed", range(30))
def test_two_dimensions_and_no_pruning(seed):
    stated = counted(seed, 2, items=3, most=4)
    best, problem = optimum(stated), coverpack.from_dict(stated)
    assert_solves(stated, best, method="ptas", gap=0.05)
    for scheme in (approximation.ptas, approximation.fptas)[: 3 - problem.shape[1]]:
        found = scheme(problem, 1, prune=False).objective
        assert found is None if best is None else max(found, best) <= 2 * min(found, best)


@pytest.mark.parametrize("seed", range(30))
def test_endless_counts_and_decimals(seed):
    stated = counted(seed, 1, items=3)
    total = "demand" if "demand" in stated else "capacity"
    endless = (stated["lower"][:, 0] > 0) | (total == "demand" or stated["fixed_profit"] == 0)
    best = optimum(stated | {"max_count": np.where(endless, stated[total][0], stated["max_count"])})
    stated["max_count"] = np.where(endless, math.inf, stated["max_count"])
    for key in stated.keys() & {"lower", "upper", total, "fixed_cost", "fixed_profit"}:
        stated[key] = stated[key] / 10
    result = coverpack.solve(coverpack.from_dict(stated), method="dp")
    assert result.objective == (None if best is None else float(best / 10))


@pytest.mark.parametrize("method", ["ptas", "fptas"])
def test_work_follows_the_logarithm_of_the_counts(method):
    sizes = dict(lower=[3, 5], upper=[3, 5], max_count=[10**13 + 7, math.inf])
    problem = coverpack.Selection(demand=10**14 + 1, fixed_cost=[1_000_003, 1_700_001], **sizes)
    assert len(Bundles.of(problem, problem.max_count).size) < 4 * 45
    best = (10**13 + 7) * 1_000_003 + (10**14 + 1 - 3 * (10**13 + 7)) // 5 * 1_700_001
    result = coverpack.solve(problem, gap=0.001, method=method)
    assert result.status in ("optimal", "within_gap")
    assert result.bound <= best <= result.objective <= best * Fraction(1001, 1000)
    assert result.objective == sum(
        map(math.prod, zip(result.counts.tolist(), (1_000_003, 1_700_001), strict=True))
    )


@pytest.mark.parametrize("method", ["auto", "ptas"])
def test_raw_floats_leave_room_for_the_copies_that_another_dimension_needs(method):
    sizes = [[math.pi, math.e]]
    problem = coverpack.Selection(
        demand=[1000, 1], lower=sizes, upper=sizes, fixed_cost=1, max_count=math.inf
    )
    assert coverpack.solve(problem, gap=1e-4, method=method).counts.tolist() == [319]


def test_counts_beyond_exact_sums_are_refused():
    problem = coverpack.Selection(demand=[1e12, 0], lower=[[1, 1e9]], upper=[[1, 1e9]], max_count=math.inf)
    with pytest.raises(ValueError, match="copies of item 0 add up to too many digits"):
        coverpack.solve(problem, gap=0.1, method="ptas")


@pytest.mark.parametrize(
    "call",
    [approximation.subproblems, approximation.zero_optimum, lambda p: coverpack.solve(p, method="uniform")],
)
def test_the_rest_refuse_counts(call):
    with pytest.raises(ValueError, match="does not cover the award rule max_count"):
        call(coverpack.Selection(demand=3, upper=[2, 2], max_count=2))
