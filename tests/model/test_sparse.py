"""A problem with a sparse `upper` stores its bids, and means the same as the dense one."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from enumeration import assert_solves
from instances import tiny
from scipy import sparse

import coverpack
from coverpack._engine.audit import audit
from coverpack._model.sparse import Sparse

KINDS = [sparse.csr_array, sparse.csc_array, sparse.coo_array, sparse.csr_matrix, sparse.dok_array]


def as_sparse(problem, kind=sparse.csr_array):
    unit = "unit_profit" if problem.maximise else "unit_cost"
    return problem.replace(lower=kind(problem.lower), upper=kind(problem.upper), **{unit: kind(problem.unit)})


def pairs(count, **kinds):
    for seed in range(count):
        dense = tiny(seed, n=5, m=4, rules=seed % 2, breaks=seed % 3 == 0, **kinds)
        if dense.shape[1] > 1:
            yield dense, as_sparse(dense, KINDS[seed % len(KINDS)])


@pytest.fixture
def never_dense(monkeypatch):
    monkeypatch.setattr(Sparse, "dense", lambda self: pytest.fail("a sparse array was made dense"))


def test_against_enumeration():
    for dense, listed in pairs(200):
        result = coverpack.solve(listed)
        assert listed._is_sparse
        assert "upper" not in vars(listed)
        assert_solves(dense, result)
        assert result.reason == coverpack.solve(dense).reason


def test_numbers_that_fit_no_grid():
    for dense, _ in pairs(60):
        if dense.price_breaks is None and dense.capacity is None:
            dense = dense.replace(lower=dense.lower / 3, upper=dense.upper / 3, demand=dense.demand / 3.1)
            expected, result = coverpack.solve(dense), coverpack.solve(as_sparse(dense))
            assert result.status == expected.status
            assert (result.objective or 0) == pytest.approx(expected.objective or 0, rel=1e-9)
            assert result.selected is None or not audit(dense, result.selected, result.quantities).faults


def test_copies_tables_and_reports_stay_sparse(never_dense, tmp_path):
    for dense, listed in pairs(40):
        saved = coverpack.from_dict(json.loads(json.dumps(listed.to_dict())))
        for copy in (saved, pickle.loads(pickle.dumps(listed)), listed.replace()):
            assert copy._is_sparse
            assert (copy, dense, hash(copy)) == (listed, copy, hash(dense))
        result = pickle.loads(pickle.dumps(coverpack.solve(listed)))
        if result.objective is not None:
            quantities = np.array(result.to_dict()["quantities"])
            twin = result._with(problem=dense, quantities=quantities)
            np.testing.assert_equal(result.table(), twin.table())
            assert result._repr_html_() == twin._repr_html_()
            solved = result
    for ending in ("csv", "json", "xlsx"):
        solved.save(tmp_path / f"award.{ending}")


def test_the_audit_of_a_wrong_award(never_dense):
    for seed, (dense, listed) in enumerate(pairs(60)):
        rng = np.random.default_rng(seed)
        on, quantities = rng.random(dense.shape[0]) < 0.5, rng.integers(0, 3, dense.shape) * 4.0
        given = Sparse.of(dense.shape, np.arange(quantities.size), quantities.ravel())
        expected, found = audit(dense, on, quantities), audit(listed, on, given)
        assert (found.faults, found.objective) == (expected.faults, expected.objective)


def test_the_dense_attributes_and_the_other_methods():
    for dense, listed in pairs(12, plain=True):
        best = coverpack.solve(dense).objective
        assert coverpack.solve(listed, method="highs").objective == best
        for name in ("lower", "upper", "unit", "unit_cost", "fixed"):
            np.testing.assert_array_equal(getattr(listed, name), getattr(dense, name))
        assert not listed.upper.flags.writeable


def test_a_shape_that_no_dense_array_could_have():
    upper = sparse.coo_array(([5, 7], ([3, 99_999], [80_000, 2])), shape=(100_000, 100_000))
    problem = coverpack.Selection(upper=upper, unit_cost=2, demand=1)
    assert coverpack.from_dict(problem.to_dict()) == problem != problem.replace(unit_cost=0)
    with pytest.raises(ValueError, match="past the limit"):
        problem.upper  # noqa: B018


def test_scalars_and_dense_arguments_outlast_a_wider_upper():
    narrow, wide = sparse.csr_array([[4, 0], [0, 0]]), sparse.csr_array([[4, 0], [0, 4]])
    for unit, best in ((3, 6), ([[1, 2], [3, 4]], 5)):
        problem = coverpack.Selection(upper=narrow, unit_cost=unit, demand=1)
        assert coverpack.solve(problem).reason == "dimension 1: 1 needed, 0 on offer"
        assert coverpack.solve(problem.replace(upper=wide)).objective == best


def test_no_bids_at_all():
    empty = coverpack.Selection(upper=sparse.csr_array((2, 2)), fixed_cost=[-1, 2], demand=0, minimums="line")
    assert coverpack.solve(empty).table()["total_cost"].tolist() == [-1]
    assert coverpack.solve(empty.replace(demand=0.5)).status == "infeasible"


def test_entries_mean_what_they_mean_to_scipy():
    given = sparse.coo_array((np.float32([0.1, 1, 2, 0]), ([1, 0, 0, 1], [1, 0, 0, 0])))
    assert coverpack.Selection(upper=given, demand=1).upper.tolist() == [[3, 0], [0, 0.1]]
    assert given.nnz == 4
    assert coverpack.Selection(upper=9, lower=given, demand=1).lower.tolist() == [[3, 0], [0, 0.1]]
    assert coverpack.Assignment(upper=given, fixed_cost=given, demand=1).fixed.tolist() == [[3, 0], [0, 0.1]]


LISTED = dict(shape=[2, 2], item=[0, 1], dimension=[1, 0], value=[4, None])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict(upper=sparse.csr_array([[0, 0], [-1, 0]])), r"upper\[1, 0\] is -1"),
        (
            dict(lower=sparse.csr_array([[0, 1], [0, 2]])),
            r"lower\[1, 1\] is 2, above upper\[1, 1\], which is 0",
        ),
        (dict(lower=1), r"lower\[0, 0\] is 1, above upper"),
        (dict(unit_cost=sparse.csr_array((3, 2))), r"unit_cost has shape \(3, 2\)"),
        (dict(unit_cost=-1), r"upper\[1, 0\] is infinite"),
        (dict(upper=LISTED | dict(item=[0, 2])), r"item\[1\] must be .* from 0 to 1"),
        (dict(upper=LISTED | dict(item=[0, 0], dimension=[1, 1])), r"upper\[0, 1\] is given twice"),
        (dict(upper=LISTED | dict(value=[1])), "one length"),
        (dict(upper=LISTED | dict(value=[[1], [2]])), "one number"),
        (dict(upper=LISTED | dict(value=[1, "x"])), r"upper\[1, 0\] must be a number"),
        (dict(upper=LISTED | dict(shape=[2])), "two whole numbers"),
        (dict(upper=dict(shape=[2, 2])), "must have the keys"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        coverpack.from_dict(dict(upper=LISTED, demand=1) | changes)


def test_scipy_is_not_imported():
    code = f"import coverpack as c, sys; c.solve(c.Selection(upper={LISTED}, demand=1)); print(*sys.modules)"
    assert "scipy" not in subprocess.check_output([sys.executable, "-c", code], text=True)
