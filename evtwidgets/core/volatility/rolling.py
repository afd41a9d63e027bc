"""GARCH(1,1) refitted on every window of a backtest.

Yesterday's estimate is two Newton steps from today's, but the likelihood often has a second peak
that may overtake the first. So the two best peaks are both followed, and every other day a fresh
start looks for a new one. Only earlier windows ever inform a fit.
"""

import math

import numpy as np

from evtwidgets.core.arguments import Floats
from evtwidgets.core.volatility.compiled import compiled, dot
from evtwidgets.core.volatility.likelihood import E, H, Model, arch_backcast
from evtwidgets.core.volatility.newton import STARTS, climb

_FRESH_EVERY = 2
_ENOUGH = 5e-4
_HOPELESS = 12.0


@compiled
def refit(
    window: Floats, model: Model, rules: Floats, work: Floats, peaks: Floats, turn: int, out: Floats
) -> bool:
    """Fit one window, and say whether that worked.

    `peaks` carries two estimates from window to window, in the data's unit, NaN where there is
    none. `turn` counts the refits; a negative one keeps the estimate and only runs the filter.
    `out` gets the estimate, its log-likelihood and the next day's volatility, then the
    window's standardized residuals.
    """
    n, size = len(window), peaks.shape[1]
    y = np.empty(n)
    centre = window.sum() / n
    for t in range(n):
        y[t] = window[t] - centre
    unit = math.sqrt(dot(y, y) / n)
    if not unit > 1e-12 * abs(centre):
        return False
    for t in range(n):
        y[t] *= 1 / unit
    backcast = arch_backcast(y)
    fresh = len(STARTS) if math.isnan(peaks[0, 0]) else int(turn % _FRESH_EVERY == 0)
    enough = _ENOUGH if turn >= 0 or math.isnan(peaks[0, 0]) else math.inf
    found, heights = np.empty((2 + fresh, size)), np.full(2 + fresh, -math.inf)
    best = -1
    for c in range(2 + fresh):
        x = found[c]
        if c >= 2:
            start = STARTS[(turn // _FRESH_EVERY + c) % len(STARTS)]
            x[-1] = 1 / 8
            x[0], x[1], x[2], x[3] = 0.0, 1 - start[0] - start[1], start[0], start[1]
        elif math.isnan(peaks[c, 0]) or (c == 1 and turn < 0):
            continue
        else:
            for i in range(size):
                x[i] = peaks[c, i]
            x[0], x[1] = (x[0] - centre) / unit, max(x[1] / unit**2, -rules[0, size])
        height, arrived = climb(x, y, model, backcast, rules, work, enough)
        if arrived:
            heights[c] = height
            if best < 0 or height > heights[best]:
                best = c
                _report(x, height, unit, work, out[size:])
    _keep_two(found, heights, best, centre, unit, peaks)
    for i in range(size):
        out[i] = peaks[0, i]
    return best >= 0


@compiled
def _report(x: Floats, height: float, unit: float, work: Floats, out: Floats) -> None:
    e, h, standardized = work[E], work[H], out[2:]
    out[0] = height - len(e) * math.log(unit)
    out[1] = unit * math.sqrt(x[1] + x[2] * e[-1] ** 2 + x[3] * h[-1])
    for t in range(len(standardized)):
        standardized[t] = e[t] / math.sqrt(h[t])


@compiled
def _keep_two(
    found: Floats, heights: Floats, best: int, centre: float, unit: float, peaks: Floats
) -> None:
    second = -1
    for c in range(len(found) if best >= 0 else 0):
        is_apart = abs(found[c, 2] - found[best, 2]) + abs(found[c, 3] - found[best, 3]) > 0.015
        is_better = second < 0 or heights[c] > heights[second]
        if heights[c] > heights[best] - _HOPELESS and is_apart and is_better:
            second = c
    for rank, c in enumerate((best, second)):
        for i in range(peaks.shape[1]):
            peaks[rank, i] = found[c, i] if c >= 0 else math.nan
        peaks[rank, 0], peaks[rank, 1] = centre + unit * peaks[rank, 0], unit**2 * peaks[rank, 1]
