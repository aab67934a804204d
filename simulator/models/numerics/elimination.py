"""Solve the linear system of a parabolic fluid and an elliptic wall, in one pass down the tube and one back."""

import numpy as np

from simulator.arrays import Array
from simulator.compiled import compiled

INNER, OWN, OUTER, PREVIOUS, SECOND, FOLLOWING = range(6)
"""The neighbours in `bands[cell, node, neighbour]`: the nodes on either side, and the same node in other cells."""


@compiled
def eliminate(bands: Array, entering: Array, known: Array, rings: int) -> Array:
    """`entering[cell]` ties the last node but one to the last node of the previous cell, and of the following one.

    Only the few nodes outside the fluid look downstream. So each cell's unknowns are found as a sum of a constant and
    of multiples of those nodes in the next cell, which costs a hundredth of a banded LU.
    """
    cells, width = known.shape
    m = width - rings
    # Each column of `found` and `rows` holds the m multiples, and then the constant.
    found, rows, pivots = np.zeros((cells + 1, m + 1, width)), np.zeros((m + 1, width)), np.zeros(width)
    older, small = np.zeros((m + 1, width)), np.zeros((m, 2 * m + 1))
    for i in range(cells):
        last, now = found[i - 1], found[i]
        for j in range(width):
            ratio = bands[i, j, INNER] * pivots[j - 1] if 0 < j <= rings else 0.0
            previous, second, inner = bands[i, j, PREVIOUS], bands[i, j, SECOND], max(j - 1, 0)
            for k in range(m + 1):
                rows[k, j] = -previous * last[k, j] - second * older[k, j] - ratio * rows[k, inner]
            rows[m, j] += known[i, j]
            if j <= rings:
                pivots[j] = 1 / (bands[i, j, OWN] - ratio * bands[i, j - 1, OUTER])
        for k in range(m + 1):
            rows[k, width - 2] -= entering[i, 0] * last[k, width - 1]

        for a in range(m):
            j = rings + a
            for k in range(m):
                small[a, k], small[a, m + k] = -rows[k, j], 0.0
            small[a, a] += bands[i, j, OWN] if a else 1 / pivots[j]
            small[a, m + a], small[a, 2 * m] = -bands[i, j, FOLLOWING], rows[m, j]
            if a:
                small[a, a - 1] += bands[i, j, INNER]
            if a < m - 1:
                small[a, a + 1] += bands[i, j, OUTER]
        small[m - 2, 2 * m - 1] -= entering[i, 1]
        for a in range(m):
            pivot = pivots[rings + a] = 1 / small[a, a]
            for b in range(m):
                ratio = small[b, a] * pivot
                if b != a and ratio != 0:
                    for k in range(a + 1, 2 * m + 1):
                        small[b, k] -= ratio * small[a, k]

        for a in range(m):
            for k in range(m + 1):
                now[k, rings + a] = small[a, m + k] * pivots[rings + a]
        # The products run along the rings, where the processor can take several at once.
        for k in range(m + 1):
            for j in range(rings):
                now[k, j], older[k, j] = (rows[m, j], last[m, j]) if k == m else (0.0, 0.0)
            for a in range(m):
                factor = now[k, rings + a]
                for j in range(rings):
                    now[k, j] += factor * rows[a, j]
                    older[k, j] += factor * last[a, j]
        for j in range(rings - 1, -1, -1):
            outer, pivot = bands[i, j, OUTER], pivots[j]
            for k in range(m + 1):
                now[k, j] = (now[k, j] - outer * now[k, j + 1]) * pivot

    solution = np.zeros((cells + 1, width))
    for i in range(cells - 1, -1, -1):
        for a in range(m + 1):
            factor = solution[i + 1, rings + a] if a < m else 1.0
            for j in range(width):
                solution[i, j] += factor * found[i, a, j]
    return solution[:-1]
