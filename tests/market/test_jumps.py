import numpy as np
import pytest

from wattworth.market.storage.jumps import across_jumps

VALUES = np.random.default_rng(1).uniform(1, 2, 5000)


def read(values, asked):
    """A slope in the logarithm, with a jump of 1 at 1.5."""

    def figures_at(nodes):
        asked.update(nodes.tolist())
        return np.log(nodes) + (nodes > 1.5)

    return across_jumps(figures_at, values, step=0.1, exact=values == 1.499999, differ=lambda a, b: np.abs(a - b) > 0.5)


def test_only_values_next_to_a_jump_are_blurred_and_few_nodes_serve_all():
    found = read(VALUES, asked := set())
    clear = np.abs(np.log(VALUES / 1.5)) > 0.1 / 512
    assert found[clear] == pytest.approx((np.log(VALUES) + (VALUES > 1.5))[clear], abs=1e-12)
    assert len(asked) <= 8 + 9


def test_an_exact_value_is_met_beside_the_jump_and_no_value_depends_on_its_batch():
    values = np.append(np.linspace(1.49, 1.51, 40), 1.499999)
    found = read(values, set())
    assert found[-1] == np.log(1.499999)
    assert found.tolist() == [read(values[at : at + 1], set())[0] for at in range(41)]
