from itertools import islice, pairwise

import numpy as np

from agent.paradigm import PARADIGMS
from policies.order import shuffled

GRID = PARADIGMS["matrix"].grid


def test_every_sequence_shows_every_group_once_in_a_new_order():
    order = shuffled([GRID.rows, GRID.columns], np.random.default_rng(0))
    sequences = [tuple(islice(order, 12)) for _ in range(20)]
    assert all(sorted(sequence) == sorted(GRID.rows + GRID.columns) for sequence in sequences)
    assert len(set(sequences)) == 20


def test_no_group_follows_itself():
    assert all(a != b for a, b in pairwise(islice(shuffled([GRID.rows], np.random.default_rng(0)), 600)))
