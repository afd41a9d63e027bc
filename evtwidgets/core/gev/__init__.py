"""Block maxima and the generalized extreme value law."""

from evtwidgets.moved import MOVED, forwarder

__getattr__, __all__ = forwarder(__name__), MOVED[__name__]
