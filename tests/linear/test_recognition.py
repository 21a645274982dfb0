"""MPS and LP files are recognised with their optimum, or refused with the place that does not fit."""

import gzip
from contextlib import suppress

import numpy as np
import pytest
from enumeration import optimum
from instances import stored, tiny
from linear_models import (
    Draft,
    assert_solution,
    disguised,
    draft_from,
    draft_of,
    highs_optimum,
    model_of,
    mutated,
    rescaled,
    respelled,
    scattered,
    write_highs,
    write_pulp,
    write_pyomo,
)

import coverpack
from coverpack._linear.recognition import Misfit, recognise
from coverpack._linear.solution import broken_place, worth
from coverpack._load import load_any

SHAPES = [{}, dict(rules=True, n=5), dict(rules=True, breaks=True, n=4), dict(assignment=True, n=4)]
WRITERS = [
    (write_highs, "mps"),
    (write_pulp, "mps"),
    (write_pulp, "lp"),
    (write_pyomo, "mps"),
    (write_pyomo, "lp"),
]
TWO_BIDS = """min
 cost: 2 x1 + 3 x2 + 10 y1 + y2
st
 need: x1 + x2 >= 6
 link1: x1 - 5 y1 <= 0
 link2: x2 - 8 y2 <= 0
bounds
bin
 y1 y2
end
"""


def solved(path):
    return recognised_optimum(load_any(path).model)


def recognised_optimum(model):
    """The engine's result and the columns' values, with no HiGHS to fall back on."""
    found = recognise(model, named=True)
    result = coverpack.solve(found.problem, threads=1)
    if result.objective is None:
        return result, {}
    values = found.values(result)
    assert broken_place(model, values, 1e-9) is None
    assert worth(model, values) == pytest.approx(result.objective, rel=1e-9, abs=1e-9)
    return result, dict(zip(model.column_names, values.tolist(), strict=True))


@pytest.fixture
def file(tmp_path):
    def write(text, name="model.lp"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def assert_matches_highs(draft, path):
    (result, values), best = solved(path), highs_optimum(draft)
    assert result.status == ("infeasible" if best is None else "optimal")
    if best is not None:
        assert result.objective == pytest.approx(best, rel=1e-7, abs=1e-6)
        assert_solution(draft, values, result.objective)
    return result


def bids(rng):
    upper = rng.integers(20, 900, (12, 3)) * (rng.random((12, 3)) < 0.8)
    return coverpack.Selection(
        demand=upper.sum(axis=0) // 3,
        lower=upper // 3,
        upper=upper,
        unit_cost=rng.integers(100, 999, (12, 3)) / 100,
        fixed_cost=rng.integers(100, 999, 12),
        max_selected=6,
    )


def jobs(rng):
    size = rng.integers(5, 25, (8, 3))
    return coverpack.Assignment(
        capacity=45, lower=size, upper=size, fixed_cost=rng.integers(10, 50, (8, 3)), min_per_item=1
    )


def orders(rng):
    upper = rng.integers(20, 900, (10, 2)) / 10
    return coverpack.Selection(
        capacity=150,
        lower=10 * (upper > 10),
        upper=upper,
        unit_profit=rng.integers(1, 9, (10, 2)),
        fixed_profit=-30,
    )


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_export_then_read_gives_the_same_optimum(tmp_path, shape):
    for seed in range(25):
        problem, path = tiny(seed, **shape), tmp_path / ["a.mps", "a.lp", "a.mps.gz"][seed % 3]
        coverpack.formulate(problem).write(path)
        best = optimum(problem)
        assert solved(path)[0].objective == (None if best is None else float(best))


@pytest.mark.parametrize(("problem", "best"), stored("reports.json"))
def test_long_numbers_come_back_exactly(tmp_path, problem, best):
    coverpack.formulate(problem).write(tmp_path / "a.mps")
    assert solved(tmp_path / "a.mps")[0].objective == best


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_any_style_order_and_scale_gives_the_exact_optimum(tmp_path, shape):
    for seed in range(25):
        problem, rng = tiny(seed, **shape), np.random.default_rng(seed)
        draft, (write, suffix) = draft_of(problem, rng), WRITERS[seed % 3]
        write(disguised(draft, rng), path := tmp_path / f"a.{suffix}")
        (result, values), best = solved(path), optimum(problem)
        assert result.objective == (None if best is None else float(best))
        if best is not None:
            assert_solution(draft, values, result.objective)


@pytest.mark.parametrize(("write", "suffix"), WRITERS)
@pytest.mark.parametrize("make", [bids, jobs, orders])
def test_modelling_tools_with_and_without_a_side_constraint(tmp_path, make, write, suffix):
    rng, path = np.random.default_rng(1), tmp_path / f"a.{suffix}"
    draft = draft_of(problem := make(rng), rng)
    draft.constant = 0 if write is write_pulp else 12.5  # PuLP writes no constant
    write(disguised(draft, rng), path)
    assert type(assert_matches_highs(draft, path).problem) is type(problem)

    switches = [name for name in draft.columns if name.startswith("y")]
    draft.row("side", {switches[0]: 1, switches[4]: -1}, upper=0)
    write(disguised(draft, rng), path)
    assert_matches_highs(draft, path)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_slacks_defined_totals_and_units_change_nothing(shape):
    found = 0
    for seed in range(25):
        problem, rng = tiny(seed, **shape), np.random.default_rng(seed)
        draft, best = rescaled(disguised(respelled(draft_of(problem, rng), rng), rng), rng), optimum(problem)
        with suppress(Misfit):
            assert recognised_optimum(model_of(draft))[0].objective == (best and pytest.approx(float(best)))
            found += 1
    assert found >= 23


def test_a_near_miss_is_refused_or_solved_as_highs_does():
    accepted = 0
    for seed in range(100):
        problem, rng = tiny(seed, **SHAPES[seed % 4]), np.random.default_rng(seed)
        if np.abs(problem.fixed).max() > 1e5:
            continue
        draft = mutated(draft_of(problem, rng), rng)
        with suppress(Misfit):
            result, best = recognised_optimum(model_of(disguised(draft, rng)))[0], highs_optimum(draft)
            assert result.objective == (None if best is None else pytest.approx(best, abs=1e-6))
            accepted += 1
    assert accepted > 60


def grid_optimum(model):
    """The best of all points whose continuous columns are multiples of a sixth. The optimum may be better."""
    axes = [
        np.union1d(np.arange(lower, upper + 1e-9, 1 if whole else 1 / 6), [0] * int(semi))
        for lower, upper, whole, semi in zip(
            model.column_lower, model.column_upper, model.integer, model.semi, strict=True
        )
    ]
    points, matrix = np.array(np.meshgrid(*axes)).reshape(len(axes), -1).T, np.zeros(model.shape)
    matrix[model.matrix.rows, model.matrix.indices] = model.matrix.data
    sums = points @ matrix.T
    holds = ((sums >= model.row_lower - 1e-9) & (sums <= model.row_upper + 1e-9)).all(axis=1)
    values = points[holds] @ model.objective + model.constant
    return (values.max() if model.maximise else values.min()) if holds.any() else None


def test_no_point_of_a_random_model_beats_the_optimum():
    rules = set()
    for seed in range(200):
        draft = scattered(rng := np.random.default_rng(seed))
        spelled = rescaled(disguised(respelled(draft, rng), rng), rng) if seed % 2 else draft
        with suppress(Misfit):
            result, best = recognised_optimum(model_of(spelled))[0], grid_optimum(model_of(draft))
            rules |= result.problem.to_dict().keys()
            if best is not None:
                assert (best - result.objective) * (1 if draft.maximise else -1) < 1e-7
    assert rules >= {"max_count", "pack_size", "line_cost", "conflicts", "requires", "limits"}


@pytest.mark.parametrize("write", [write_highs, write_pulp])
@pytest.mark.parametrize("scale", [1 / 3, 0.7311234567890123, 123456.789 / 7])
def test_a_scaled_knapsack_gets_its_whole_weights_back(tmp_path, write, scale):
    weights = np.random.default_rng(0).integers(1000, 20_000, 12)
    draft = Draft(maximise=True)
    terms = {draft.binary(f"y{k:02}", 1): weight * scale for k, weight in enumerate(weights)}
    draft.row("weight", terms, upper=weights[:5].sum() * scale)
    write(draft, tmp_path / "a.lp")
    problem = coverpack.read(tmp_path / "a.lp")
    assert (problem.upper[:, 0].tolist(), problem.capacity[0]) == (weights.tolist(), weights[:5].sum())


@pytest.mark.parametrize(
    "weights",
    [("1000000000001", "1000000000000", "2000000000000"), ("1000000000.01", "1000000000", "2000000000")],
)
def test_long_exact_weights_are_not_taken_for_noise(file, weights):
    text = "max\n a + b\nst\n weight: {} a + {} b <= {}\nbin\n a b\nend\n".format(*weights)
    assert solved(file(text))[0].objective == 1


def test_a_tight_total_of_long_scaled_numbers_is_still_met(tmp_path):
    for seed in range(10):
        weights, draft = np.random.default_rng(seed).random(5), Draft()
        terms = {draft.binary(f"y{k}", 1): weight for k, weight in enumerate(weights)}
        draft.row("exact", terms, weights[:3].sum(), weights[:3].sum())
        write_pulp(draft, tmp_path / "a.lp")
        assert solved(tmp_path / "a.lp")[0].objective == 3


@pytest.mark.parametrize(
    ("text", "objective", "values"),
    [
        ("min\n 2 a + 3 b + 7\nst\n c: a + b >= 6\nbounds\n a <= 5\n 2 <= b\nend", 21, dict(a=4, b=2)),
        (
            "min\n a + 2 b\nst\n c: a + b >= 180000\n"
            "bounds\n 50 <= a <= 600000\n 95000 <= b <= 200000\nsemi\n a b\nend",
            180000,
            dict(a=180000, b=0),
        ),
        (
            "min\n a + 2 b\nst\n c: a + b >= 3\nbounds\n 7 <= a <= 9\n b <= 9\nsemi\n a\nend",
            6,
            dict(a=0, b=3),
        ),
        ("min\n 2 a + 3 b\nst\n c: 2 a + 2 b >= 11\nbounds\n a <= 4.5\ngen\n a b\nend", 14, dict(a=4, b=2)),
        ("max\n 5 a + 4 b\nst\n c: 2 a + 4 b <= 10\nbounds\n a <= 3\nend", 19, dict(a=3, b=1)),
        ("max\n 5 a - b\nst\nbounds\n a <= 3\n -2 <= b <= 4\nend", 17, dict(a=3, b=-2)),
        (
            "min\n 3 a + 2 b\nst\n c: a + b >= 4\n la: a - 4 u <= 0\n lb: b - 9 v <= 0\n"
            " mb: b - 5 v >= 0\n one: u + v <= 1\nbin\n u v\nend",
            10,
            dict(a=0, b=5, u=0, v=1),
        ),
    ],
    ids=[
        "plain with a constant",
        "large semi-continuous",
        "semi-continuous off",
        "integers",
        "weighted",
        "no rows",
        "price breaks",
    ],
)
def test_kinds_of_column(file, text, objective, values):
    assert coverpack.solve(coverpack.read(file(text))).objective == objective
    assert solved(file(text))[1] == values


def test_a_sparse_assignment_keeps_out_of_the_cells_it_lacks(file):
    text = """min
     5 a1 + 6 a2 + 7 b2 + 9 b3
    st
     a: a1 + a2 = 1
     b: b2 + b3 = 1
     m1: 4 a1 + s1 >= 0
     m2: 3 a2 + 4 b2 >= 3
     m3: 2 b3 + s3 <= 9
    bounds
     s1 <= 2
    bin
     a1 a2 b2 b3
    end"""
    result, values = solved(file(text))
    assert isinstance(result.problem, coverpack.Assignment)
    assert (result.objective, values["a1"], values["b2"]) == (12, 1, 1)


@pytest.mark.parametrize(
    ("row", "reason"),
    [("never: y1 + y2 >= 3", "never"), ("never: x1 + x2 <= -1", "need"), ("never: y1 >= 2", "y1")],
)
def test_a_contradiction_is_an_infeasible_result(file, row, reason):
    result, values = solved(file(TWO_BIDS.replace("bounds", f" {row}\nbounds")))
    assert (result.status, values) == ("infeasible", {})
    assert reason in result.reason


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("bounds", " budget: 2 x1 + 3 x2 <= 20\nbounds", "row 'budget' does not fit.*at other rates"),
        (
            "bounds",
            " a: x1 - x2 <= 1\n b: x1 - 2 x2 <= 0\nbounds",
            "row 'b' does not fit.*'x1' is continuous",
        ),
        ("bounds", " more: z + y1 <= 1\nbounds\n z free", "column 'z' does not fit.*no bound"),
        ("+ y2", "+ y2 - z", "column 'z' does not fit.* improves the objective without end"),
        ("+ y2", "+ y2 + [ x1 ^ 2 ] / 2", "quadratic"),
        ("2 x1", "2,5 x1", "line 2"),
        ("8 y2", "1e17 y2", "column 'y2' does not fit.* has the number 1e.17, past the limit"),
    ],
)
def test_refusals_name_the_place(file, old, new, message):
    with pytest.raises(coverpack.FileError, match=rf"model\.lp: .*{message}"):
        coverpack.read(file(TWO_BIDS.replace(old, new)))


def test_short_weights_are_not_divided_into_long_ones(file):
    problem = coverpack.read(file("max\n a + b + z\nst\n c: a + b + 3 z <= 2\nbin\n a b\nend"))
    assert problem.capacity.tolist() == [2]


RULES = {
    "max_count": "max 5 a + 4 b st c: 2 a + 3 b <= 11 bounds a <= 4 gen a b end",
    "conflicts": "max 5 a + 4 b + c + d st w: 2 a + 3 b + 2 c + d <= 6 x: a + b <= 1 r: c - d <= 0"
    " bin a b c d end",
    "pack_size": "min 9 p + 2 x + y st d: 6 p + x >= 20 l: p - 9 y <= 0 bin y gen p end",
    "line_cost": "min x + 2 u + 9 z + y st d: x + u >= 5 l: x - 4 z <= 0 m: z - y <= 0 bin y z end",
    "min_selected": "min a + 2 b + 3 c st w: 4 a + 2 b + c >= 3 n: a + b + c >= 2 bin a b c end",
    "minimums": "min x + 2 u + y st d: x + u >= 5 l: x - 9 y <= 0 bounds 6 <= x <= 9 bin y semi x end",
    "discounts": "min 5 a + 3 b + c + 4 u + 7 y st d: a + b + c + u >= 14 e: a - 4 y <= 0 f: a - 4 z >= 0"
    " g: b - 5 z <= 0 h: b - 5 w >= 0 i: c - 9 w <= 0 bin y z w end",
    "rebates": "min 4 a + 6 b + 4.5 u + 6 v + 3 y - 0.2 s st d: a + u >= 5 e: b + v >= 3 f: a - 9 y <= 0"
    " g: b - 9 y <= 0 h: z - y <= 0 i: 4 a + 6 b - 40 z >= 0 j: s - 90 z <= 0 k: s - 4 a - 6 b <= 0"
    " bin y z gen a b end",
    "limits": "min 30 a + 20 b + 45 u + 50 v + 3 y st d: a + u = 1 e: b + v = 1 c: 7 a + 9 b - 12 y <= 0"
    " bin y end",
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_is_found_in_any_order_and_scale(file, rule):
    model = load_any(file(RULES[rule])).model
    draft, rng = draft_from(model), np.random.default_rng(0)
    for spelled in (draft, disguised(draft, rng), rescaled(disguised(draft, rng), rng)):
        result = recognised_optimum(model_of(spelled))[0]
        assert rule in result.problem.to_dict()
        assert result.objective == pytest.approx(highs_optimum(draft))
    for _ in range(12):
        with suppress(ValueError):  # a misfit, or prices too long for a rebate
            result, best = recognised_optimum(model_of(miss := mutated(draft, rng)))[0], highs_optimum(miss)
            assert result.objective == (None if best is None else pytest.approx(best, abs=1e-6))


def test_a_limit_on_quantities_that_are_held_at_zero_still_counts(file):
    text = "min x + u + y st d: x + u + w >= 1 e: v + t >= 1 a: x - 4 y <= 0 b: x + y <= 1 c: x + v >= 1"
    draft = draft_from(load_any(file(text + " f: v - 4 y <= 0 g: v + 2 y <= 2 bin y end")).model)
    assert (recognised_optimum(model_of(draft))[0].status, highs_optimum(draft)) == ("infeasible", None)


@pytest.mark.parametrize(
    "rule",
    [
        dict(max_count=[3, 2]),
        dict(pack_size=[[4, 1], [3, 2]], limits=[dict(measure="quantity", at_most=30)]),
        dict(rebates=[dict(item=0, from_spend=40, rate=0.2), dict(item=0, from_spend=20, amount=3)]),
    ],
    ids=lambda rule: next(iter(rule)),
)
def test_our_own_export_keeps_its_items_and_rules(tmp_path, rule):
    problem = coverpack.Selection(
        demand=[12, 7], upper=9, unit_cost=[[4, 6], [5, 4]], fixed_cost=[3, 8], **rule
    )
    coverpack.formulate(problem).write(tmp_path / "a.lp")
    result = solved(tmp_path / "a.lp")[0]
    assert (result.objective, result.problem.shape) == (coverpack.solve(problem).objective, (2, 2))
    assert next(iter(rule)) in result.problem.to_dict()


@pytest.mark.parametrize(
    "text",
    [
        "max 6 a + 9 b + 8 c + 7 y st d: a + c <= 8 e: b <= 3 f: a - 9 y <= 0 g: b - 4 z <= 0 h: c - 9 z <= 0"
        " spend: 6 a + 9 b + 8 c <= 70 bin y z gen a b c end",
        "min x + y + z st d: x + u >= 1 f: x - 3 y <= 0 g: u - 3 z <= 0 one: y + z <= 2 two: y + z + w <= 2"
        " bounds y = 1 z = 1 w = 1 bin y z w end",
    ],
    ids=["a limit on profit", "a count of switches that are all required"],
)
def test_faults_that_fuzzing_found(file, text):
    model = load_any(file(text)).model
    assert recognised_optimum(model)[0].objective == highs_optimum(draft_from(model))


def test_a_big_m_that_cancels_in_a_scaled_row_closes_no_window(file):
    text = "min x + 9 u + y st d: x + u >= 0.9 a: x - 2000 y <= 0 b: x - 2000 y >= -1999.1"
    draft = draft_from(load_any(file(text + " bounds x <= 0.9 bin y end")).model)
    for seed in range(20):
        spelled = rescaled(disguised(draft, rng := np.random.default_rng(seed)), rng)
        assert recognised_optimum(model_of(spelled))[0].objective == pytest.approx(1.9)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_cut_off_files_are_refused(tmp_path, suffix):
    coverpack.formulate(bids(np.random.default_rng(0))).write(path := tmp_path / f"a.{suffix}")
    whole = path.read_bytes().rstrip()
    for length in (*range(0, len(whole), 211), len(whole) - 1):
        path.write_bytes(whole[:length])
        with pytest.raises(coverpack.FileError, match=r"cut off|empty"):
            coverpack.read(path)
    (packed := tmp_path / f"a.{suffix}.gz").write_bytes(gzip.compress(whole)[:-20])
    with pytest.raises(coverpack.FileError, match="cut off"):
        coverpack.read(packed)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damaged_files_give_a_problem_or_a_file_error(tmp_path, suffix):
    rng = np.random.default_rng(0)
    coverpack.formulate(tiny(5, rules=True)).write(path := tmp_path / f"a.{suffix}")
    words, refused = path.read_text().split(" "), 0
    for _ in range(150):
        damaged = list(words)
        damaged[rng.integers(len(words))] = rng.choice(
            ["", "nan", "1e999", "-inf", "é" * 99, "\n", "1e-300", *words[:30]]
        )
        path.write_text(" ".join(damaged), "utf-8")
        try:
            coverpack.read(path)
        except coverpack.FileError:
            refused += 1
    assert refused > 30
