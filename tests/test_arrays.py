import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from wattworth.arrays import by_runs

RUNS = st.lists(st.tuples(st.sampled_from([0.5, 1.0, 3.0, np.nan]), st.integers(1, 30)), min_size=1, max_size=8)


def formulas(x, y, z):
    return [x * y + z, x - y * z, 0.0]


@given(RUNS, st.integers(1, 40), st.sampled_from([2.0, np.array([2.0]), np.array([[2.0], [5.0]])]))
def test_work_by_runs_gives_what_plain_work_does(runs, period, z):
    x = np.repeat(*zip(*runs, strict=True))
    y = np.arange(len(x)) // period * 1.5
    for found, expected in zip(by_runs(formulas, x, y, z), formulas(x, y, z), strict=True):
        np.testing.assert_array_equal(found, expected, strict=True)


def test_a_run_is_worked_once():
    seen = []
    by_runs(lambda x, y: seen.append(x.tolist()) or [x + y], np.repeat([4.0, 7.0, 4.0], 50), 1.0)
    assert seen == [[4, 7, 4]]
