from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[3]


def total(found):
    """The length of all the curves of a complete result."""
    assert found.is_complete
    return sum(curve.length for curve in found.curves)


@pytest.fixture
def net():
    """A wavy net of 5 x 4 points, and weights for it."""
    rng = np.random.default_rng(1)
    x, y = np.meshgrid(np.arange(5.0), np.arange(4.0), indexing="ij")
    return np.stack([x, y, rng.uniform(-1, 1, x.shape)], axis=-1), rng.uniform(0.5, 2, x.shape)
