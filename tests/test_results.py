import json

import numpy as np
import pytest

from wattworth.results import plain


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.array([[1.5, np.nan], [-0.0, -np.inf]]), "[[1.5, null], [0.0, null]]"),
        (np.array(np.nan), "null"),
        (np.array(-0.0), "0.0"),
        ((np.float64(-0.0), np.float32(0.5), np.float32("inf"), np.int8(3), np.True_), "[0.0, 0.5, null, 3, true]"),
        ({1: np.array([2, 3]), "b": np.array(["x", np.nan], dtype=object)}, '{"1": [2, 3], "b": ["x", null]}'),
        (np.array(["2024-02-29"], dtype="datetime64[D]"), '["2024-02-29"]'),
    ],
)
def test_values_become_those_of_json(value, text):
    assert json.dumps(plain(value), allow_nan=False) == text
