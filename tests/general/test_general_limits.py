"""The general search under Ctrl-C and without memory."""

import pytest

import coverpack
from benchmarks.choice_families import projects


def test_an_interrupt_keeps_the_solution_and_a_true_bound():
    def interrupt(objective, bound, seconds):
        if objective is not None:
            raise KeyboardInterrupt

    with pytest.raises(coverpack.Interrupted) as caught:
        coverpack.solve(coverpack.from_dict(projects(200, 30, 1)), progress=interrupt)
    result = caught.value.result
    assert "integer_program" in result.statistics.methods
    assert result.status == "feasible"
    assert result.objective < result.bound


@pytest.mark.parametrize("memory_limit", [0, 10_000, 300_000])
def test_little_memory_gives_the_optimum_or_a_true_bound(memory_limit):
    problem = coverpack.from_dict(projects(50, 4, 1))
    best, result = coverpack.solve(problem).objective, coverpack.solve(problem, memory_limit=memory_limit)
    if result.status == "optimal":
        assert result.objective == best
    else:
        assert result.stopped_by == "memory_limit"
        assert (result.objective or 0) <= best <= result.bound
