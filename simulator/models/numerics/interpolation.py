"""Values between grid points."""

from collections.abc import Callable
from functools import partial

import numpy as np

from simulator.arrays import Array

_FOUR = np.arange(4)[:, None]
_OTHERS = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]]).T


def cubic(x: Array, known_x: Array, known: Array) -> Array:
    """`known[point, ...]` at each `x`, by the cubic through the four nearest points."""
    return cubic_to(x, known_x)(known)


def cubic_to(x: Array, known_x: Array) -> Callable[[Array], Array]:
    """The same, for many sets of values. In a stack each run has its own `known_x`, and all have the same `x`."""
    stencil: tuple[Array, ...]
    if known_x.ndim == 1:
        stencil = (known_x[2:-2].searchsorted(x) + _FOUR,)
    else:
        x = x[:, None]
        stencil = ((known_x[2:-2, None] < x).sum(axis=0) + _FOUR[..., None], np.arange(known_x.shape[1]))
    nodes = known_x[stencil]
    others = nodes[_OTHERS]
    factors = (x - others) / (nodes - others)
    return partial(_weighted, stencil, factors[0] * factors[1] * factors[2])


def _weighted(stencil: tuple[Array, ...], weights: Array, known: Array) -> Array:
    if len(stencil) == 1:
        return np.einsum("ji,ji...->i...", weights, known[stencil])
    return np.einsum("jir,jir...->i...r", weights, known[stencil[0], ..., stencil[1]])
