"""What kind of values a series holds. No single value decides that."""

import numpy as np

from evtwidgets.core.arguments import Floats, Tail


def default_tail(values: Floats) -> Tail:
    """Return "upper" for sizes such as claims, a stray negative one included, else "lower"."""
    negative = int(np.count_nonzero(values < 0))
    if negative == 0:
        return "upper"
    positive = int(np.count_nonzero(values > 0))
    return "upper" if negative <= max(positive // 100, min(positive // 20, 2)) else "lower"


def looks_like_prices(values: Floats) -> bool:
    if len(values) < 20 or np.count_nonzero(values < 0) > max(1, 0.01 * len(values)):
        return False
    if _wanders(values):
        return True
    # Misprints make huge steps, so look again without the values furthest from the middle.
    usual = len(values) - 1 - len(values) // 100
    nearest = np.argpartition(np.abs(values - np.median(values)), usual - 1)[:usual]
    return _wanders(values[np.sort(nearest)])


def _wanders(values: Floats) -> bool:
    steps = np.diff(values)
    is_sorted_list = (steps >= 0).all() or (steps <= 0).all()
    # Independent values have steps with twice their own variance; a random walk's are tiny.
    return bool(not is_sorted_list and steps.var() < 0.2 * values.var())
