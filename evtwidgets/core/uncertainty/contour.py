"""Tracing the edge of a likelihood region, and reading a quantity's range off it."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import lambertw

from evtwidgets.core.arguments import Floats


def crossing(room: Callable[[float], float], inside: float, step: float, limit: float) -> float:
    """Walk outward to where `room` turns negative; return `limit` if it never does."""
    while inside != limit:
        outside = min(inside + step, limit) if step > 0 else max(inside + step, limit)
        if room(outside) < 0:
            return float(brentq(room, inside, outside, xtol=1e-12))
        inside, step = outside, 1.5 * step
    return limit


def cosine_grid(low: float, high: float, count: int) -> Floats:
    """Space points so that they run evenly round the two ends of an oval."""
    return low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def round_trip(out: Floats, back: Floats) -> Floats:
    """Join two sides of an oval, on the last axis, into a loop."""
    return np.concatenate([out, back[..., -2:0:-1]], axis=-1)


def scale_ratios(drop: Floats) -> tuple[Floats, Floats]:
    """Solve log(r) + 1/r - 1 = drop for its roots below and above 1."""
    near = np.sqrt(2 * drop)
    point = -np.exp(-1 - np.maximum(drop, 1e-9))  # Lambert's W is singular at drop 0
    below, above = -1 / lambertw(point, -1).real, -1 / lambertw(point, 0).real
    return np.where(drop < 1e-9, 1 - near, below), np.where(drop < 1e-9, 1 + near, above)


def range_on_loop(values: Floats) -> tuple[Floats, Floats]:
    """Return the least and greatest of smooth values sampled round a loop on the last axis."""
    return -peak_on_loop(-values), peak_on_loop(values)


def peak_on_loop(values: Floats) -> Floats:
    loops = values.reshape(-1, values.shape[-1])
    around = (loops.argmax(axis=-1) + np.array([[-1], [0], [1]])) % loops.shape[-1]
    before, top, after = loops[np.arange(len(loops)), around].reshape(3, *values.shape[:-1])
    with np.errstate(all="ignore"):  # flat or infinite neighbours have no parabola
        lift = (after - before) ** 2 / (8 * (2 * top - before - after))
    return top + np.where(np.isfinite(lift), lift, 0)
