"""The package's errors and named warnings."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import FrameType


class EvtError(ValueError):
    """Something cannot be computed. The message names the cause and the remedy."""


class DataError(EvtError):
    """The data cannot be read or used as they are."""


class FitError(EvtError):
    """The model cannot be fitted to these data."""


class EvtWarning(UserWarning):
    """Base of all warnings of evtwidgets."""


class DataWarning(EvtWarning):
    """The input was cleaned, or does not look like what the method expects."""


class ReliabilityWarning(EvtWarning):
    """There is a result, but it should not be trusted."""


class UnboundedIntervalWarning(ReliabilityWarning):
    """A confidence interval has no upper end, which is given as infinity."""


_PACKAGE = str(Path(__file__).parent.parent)
# warnings.catch_warnings is global state, and widgets compute in threads.
_collector: ContextVar[list[EvtWarning] | None] = ContextVar("collector", default=None)


#: A grave warning says that the result is probably wrong, and a mild one what was tidied.
GRAVE, MILD = 2, 0


def gravity_of(warning: EvtWarning) -> int:
    return int(vars(warning).get("_gravity", 1))


def warn(warning: EvtWarning, gravity: int | None = None) -> None:
    """Hand a warning to the active collector, or issue it at the user's own line."""
    if gravity is not None:
        vars(warning)["_gravity"] = gravity
    collected = _collector.get()
    if collected is not None:
        collected.append(warning)
        return
    frame: FrameType | None = inspect.currentframe()
    depth = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(warning, stacklevel=depth)


@contextmanager
def collect_warnings() -> Iterator[list[EvtWarning]]:
    """Gather this thread's warnings in a list instead of issuing them."""
    collected: list[EvtWarning] = []
    token = _collector.set(collected)
    try:
        yield collected
    finally:
        _collector.reset(token)


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Begin the block's warnings and errors with the name of the series that they are about."""
    try:
        with collect_warnings() as given:
            yield
    except EvtError as error:
        raise type(error)(f"{name}: {error}") from None
    for warning in given:
        warn(type(warning)(f"{name}: {warning}"), gravity_of(warning))
