"""JSON and the benchmark layouts."""

import gzip
import io
import json

import pytest
from instances import public_data, tiny

import coverpack
from coverpack import Assignment, Limit, Selection
from coverpack._load import load

ONE = Selection(fixed_profit=[5, 6, 7], lower=[4, 3, 9], upper=[4, 3, 9], capacity=10)
SIZES = [[4, 1], [3, 2], [9, 8]]
TWO = Selection(fixed_profit=[5, 6, 7], lower=SIZES, upper=SIZES, capacity=[10, 9])
JOBS = Assignment(
    fixed_cost=[[1, 4], [2, 5], [3, 6]], lower=SIZES, upper=SIZES, capacity=[10, 9], min_per_item=1
)
BINS = [[4, 4], [3, 3], [9, 9]]
PISINGER = "knapPI_1\nn 3\nc 10\nz 11\ntime 0.00\n1,5,4,1\n2,6,3,1\n3,7,9,0\n-----\n\n"
MKNAP2 = "2 3\n5 6 7\n10 9\n4 3 9\n1 2 8\n\n11\n"
GAP = "2 3\n1 2 3\n4 5 6\n4 3 9\n1 2 8\n10 9\n"
UNBOUNDED = "## made up\n\nn: 3\n\nc: 10\n\nbegin data\n4\t5\n3\t6\n9\t7\nend data\nThe optimum: 18\n"
CONFLICTS = "param n := 3;\nparam c := 10\nparam : V : p w :=\n0 5 4\n1 6 3\n2 7 9\n;\n\nset E :=\n0 1\n;\n"
KHAN = "\n3 1 2\n10 9\n1\n5 4 1\n2\n6 3 2\n3\n7 9 8\n"
COVERS = [[1, 0], [0, 1], [1, 1]]


def one_of_each(problem, labels):
    return problem.replace(limits=[Limit("selected", per=labels, at_least=1, at_most=1)])


LAYOUTS = [
    (
        "set_cover",
        "2 3\n5 6\n7\n2\n1 3\n2\n2\n3\n",
        Selection(demand=[1, 1], lower=COVERS, upper=COVERS, fixed_cost=[5, 6, 7]),
    ),
    ("multiple_choice", "2 10\n2\n5 4\n6 3\n1\n7 9\n", one_of_each(ONE, [0, 0, 1])),
    ("khan", KHAN, one_of_each(TWO, [0, 1, 2])),
    ("knapsack", "3 10\n5 4\n6 3\n7 9\n", ONE),
    ("knapsack", "3\n10\n5 4\n6 3\n7 9\n", ONE),
    ("pisinger", PISINGER, ONE),
    ("jooken", "3\n0 5 4\n1 6 3\n2 7 9\n10\n", ONE),
    ("mknap", "1\n3 2 11\n5 6 7\n4 3 9 1\n2 8\n10 9\n", TWO),
    ("mknap", "3 2 0\n5 6 7\n4 3 9\n1 2 8\n10 9\n", TWO),
    ("mknap2", "Some prose, 1 2.\n +++++\n problem A.DAT\n +++++\n" + MKNAP2, TWO),
    ("mknap2", MKNAP2, TWO),
    (
        "single_sink",
        "3\n10\n4 3 9\n0.5 1 2\n5 6 7\n",
        Selection(demand=10, upper=[4, 3, 9], unit_cost=[0.5, 1, 2], fixed_cost=[5, 6, 7]),
    ),
    (
        "warehouse",
        "3 2\n9 5.\n9 6.\n9 7.\n4\n4 3 9\n5\n1 2 8\n",
        Selection(demand=[1, 1], upper=1, unit_cost=SIZES, fixed_cost=[5, 6, 7]),
    ),
    ("generalized_assignment", GAP, JOBS),
    ("generalized_assignment", "1\n" + GAP, JOBS),
    (
        "multiple_knapsack",
        "2\n3\n10\n9\n4 5\n3 6\n9 7\n",
        Assignment(fixed_profit=[[5, 5], [6, 6], [7, 7]], lower=BINS, upper=BINS, capacity=[10, 9]),
    ),
]


WITH_AN_END = [
    ("unbounded", UNBOUNDED, ONE.replace(max_count=float("inf"))),
    ("conflicts", CONFLICTS, ONE.replace(conflicts=[(0, 1)])),
    ("conflicts", CONFLICTS.replace("0 1\n", ""), ONE),
    ("khan", KHAN + " Solutions by HEU\n 0 0 0 18.00\n", one_of_each(TWO, [0, 1, 2])),
]


@pytest.mark.parametrize(("format", "content", "expected"), LAYOUTS + WITH_AN_END)
def test_a_layout_is_guessed_and_can_be_named(format, content, expected, loaded):
    for text in (content, content.replace("\n", " \r\n"), content.rstrip()):
        found = loaded(text)
        assert (found.format, found.problem) == (format, expected)
    assert loaded(content, format=format).problem == expected


@pytest.mark.parametrize(("format", "content"), [layout[:2] for layout in LAYOUTS])
def test_a_layout_that_lacks_its_last_number_is_refused(format, content, refusal):
    cut = content.rstrip("-\n").rstrip("0123456789")
    assert "cut off" in refusal(cut, format=format)
    assert "cut off" in refusal(cut)


@pytest.mark.parametrize(
    ("content", "best", "without_capacities"),
    [
        ("2 1\n3 5\n3 6\n4\n8 4\n", 16, 10),
        ("2 1\n0.5 5\n0.75 6\n1\n8 4\n", 16, 10),
        ("2 1\n2 0\n2 0\n3\n1 2\n", 4 / 3, 1),
        ("2 3\n4 5\n0 1\n4\n8 4\n0\n9 2\n0\n0 0\n", 16, 7),
    ],
)
def test_customers_share_a_warehouse(content, best, without_capacities, loaded):
    found = loaded(content)
    assert coverpack.solve(found.problem).objective == pytest.approx(best, rel=1e-12)
    assert "--format uncapacitated_warehouse" in found.notes[0]
    assert (
        coverpack.solve(loaded(content, format="uncapacitated_warehouse").problem).objective
        == without_capacities
    )


def test_a_solution_may_follow_a_knapsack(loaded, refusal):
    assert loaded("3 10\n5 4\n6 3\n7 9\n1 1 0\n").problem == ONE
    assert "row 5: in the knapsack layout, the problem is complete" in refusal("3 10\n5 4\n6 3\n7 9\n8 8\n")


def test_the_format_is_asked_for_where_two_fit(loaded, refusal):
    content = "2 2\n5 6\n7 8\n3 4\n1 2\n9 9\n"
    assert "warehouse and generalized_assignment; choose with --format" in refusal(
        content.replace("5 6\n7", "50 6\n70")
    )
    assert isinstance(loaded(content, format="generalized-assignment").problem, Assignment)


def test_index_and_sense(loaded, refusal):
    content = "2\n" + GAP.replace("10 9", "7 7") + GAP
    assert loaded(content, index=1).problem == JOBS
    assert loaded(content, index=1, sense="max").problem.fixed_profit.tolist() == JOBS.fixed.tolist()
    assert "no problem at index 2; the file holds 2" in refusal(content, index=2)
    assert loaded(PISINGER.replace("c 10", "c 4") + PISINGER, index=1).problem == ONE


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("3 10\n5 4\n6 x\n7 9\n", {}, "row 3: 'x' is not a number"),
        ("3 10\n5 4\n6 nan\n7 9\n", {}, "row 3: 'nan' is not a number"),
        ("3 10\n5 4\n6 -3\n7 9\n", {}, "cannot be negative"),
        ("99999999999 10\n5 4\n", {}, "items are past the limit"),
        ("40000 40000\n1 2 3\n4\n", {}, "40,000 agents times 40,000 jobs is past the limit"),
        ("40000000 10\n5 4\n", {}, "cut off"),
        ("2 50\n1 2 3 4", {}, "generalized_assignment layout, the file seems cut off"),
        ("1 2 3 4 5\n6 7 8 9 10\n", {}, "no known layout"),
        ("1 3\n5 6 7\n2\n1 4\n", {}, "row 4: in the set_cover layout, 4 is no column from 1 to 3"),
        (KHAN.replace("\n2\n", "\n4\n"), {}, "row 6: in the khan layout, expected the number of class 2"),
        (UNBOUNDED.partition("end")[0], {}, "cut off"),
        (UNBOUNDED.replace("n: 3", "n: 2"), {}, "row 10: the problem is complete"),
        (CONFLICTS.rstrip(";\n"), {}, "cut off"),
        (CONFLICTS.replace("0 1\n", "0 3\n"), {}, "row 10: a pair names an item that the file lacks"),
        (CONFLICTS.replace("2 7 9", "3 7 9"), {}, "row 6: the items are not numbered in order"),
        (PISINGER + PISINGER.replace("6,3", "6,?"), {}, "row 17: '?' is not a number"),
        ("3 10\n5 4\n6 3\n7 9\n", dict(sense="min"), "--sense min does not fit"),
        ("3 10\n5 4\n6 3\n7 9\n", dict(capacity=3), "--capacity ... is for sheets"),
        ('{"upper": [1], "demnd": 1}', {}, "unknown key 'demnd'; did you mean 'demand'?"),
        ('{"upper": [1], "demand": 1, "demand": 2}', {}, "'demand' is given twice"),
        ('{"upper": [1, NaN], "demand": 1}', {}, "upper[1] is NaN"),
        ('{"upper": [1,\n2', {}, "row 2: the JSON ends early"),
        ("{'upper': 1}", {}, "row 1: not valid JSON at character 2"),
        ('{"upper": ' + "9" * 5000 + "}", {}, "digits"),
        ("[" * 100_000, {}, "nested past the limit"),
        ('{"demand": [1], "thermal_generators": {}}', {}, "not a coverpack problem"),
        (json.dumps(dict(upper=1, fixed_cost=[1] * 8000, demand=[1] * 8000)), {}, "past the limit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(content, options, message, refusal):
    assert message in refusal(content, **options)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_a_model_is_told_by_its_suffix_or_its_content(suffix, tmp_path, saved, refusal):
    path = tmp_path / f"model.{suffix}"
    coverpack.formulate(ONE, "compact").write(path)
    content = path.read_bytes()
    for source in (path, saved(gzip.compress(content), f"a.{suffix}.gz"), io.BytesIO(content)):
        found = load(source)
        assert (found.format, coverpack.solve(found.problem).objective) == (suffix, 11)
    assert f"cut.{suffix}" in refusal(saved(content[: len(content) // 2], f"cut.{suffix}"))


@pytest.mark.parametrize("seed", range(10))
def test_json_gives_back_the_problem(seed, loaded):
    problem = tiny(seed, assignment=seed % 2, rules=True, breaks=True)
    problem = problem.replace(items=[f'[[["{k}\\' * 20 for k in range(problem.shape[0])])
    assert loaded(json.dumps(problem.to_dict()).encode("utf-16")).problem == problem


@pytest.mark.parametrize(
    ("file", "format", "shape"),
    [
        ("kp_low_dimensional/f5_l-d_kp_15_375", "knapsack", (15, 1)),
        ("pisinger_large_scale/knapPI_1_100_1000_1", "knapsack", (100, 1)),
        ("pisinger_hard/knapPI_11_50_1000.csv", "pisinger", (50, 1)),
        ("jooken/n_400_c_1000000_g_2_f_0.1_eps_0.0001_s_100.in", "jooken", (400, 1)),
        ("orlib_mknap/mknap1.txt", "mknap", (6, 10)),
        ("orlib_mknap/mknap2.txt", "mknap2", (60, 30)),
        ("ssfctp/g1_n500_0", "single_sink", (500, 1)),
        ("orlib_cap/cap71.txt", "warehouse", (16, 50)),
        ("orlib_cap/cap41.txt", "warehouse", (16, 50)),
        ("set_cover/scp41.txt", "set_cover", (1000, 200)),
        ("unbounded/exnsd16.ukp", "unbounded", (2000, 1)),
        ("multiple_choice/mckp_t3_k100_n10_r1000_s1", "multiple_choice", (1000, 1)),
        ("khan/I01", "khan", (25, 5)),
        ("conflicts/C10_BPPC_1_0_1.txt_0.1", "conflicts", (120, 1)),
        ("orlib_gap/gap1.txt", "generalized_assignment", (15, 5)),
        ("yagiura_gap/a05100", "generalized_assignment", (100, 5)),
        ("multiple_knapsack/probT1_0U_R50_T002_M010_N0020_seed01.txt", "multiple_knapsack", (20, 10)),
    ],
)
def test_public_files(file, format, shape):
    found = load(public_data(file))
    assert (found.format, found.problem.shape) == (format, shape)


def test_public_files_outside_the_model():
    with pytest.raises(coverpack.FileError, match="not a coverpack problem"):
        coverpack.read(public_data("pglib_uc", "ca", "2014-09-01_reserves_0.json"))
