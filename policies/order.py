"""Which group of symbols to mark next."""

from collections.abc import Iterator, Sequence

import numpy as np

Group = tuple[str, ...]


def shuffled(blocks: Sequence[Sequence[Group]], rng: np.random.Generator) -> Iterator[Group]:
    """Endless sequences. Each shows every group once: the blocks in turn, shuffled within themselves.

    With rows as one block and columns as the next, a symbol flashes twice running only where they meet, and such a
    second flash is often missed.
    """
    last: Group = ()
    while True:
        for block in blocks:
            groups = [block[i] for i in rng.permutation(len(block))]
            if groups[0] == last:
                groups.reverse()
            yield from groups
            last = groups[-1]
