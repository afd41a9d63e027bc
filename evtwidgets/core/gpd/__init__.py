"""Peaks over a threshold: the GPD and Hill tails, and the baselines they are compared with."""

from evtwidgets.moved import MOVED, forwarder

__getattr__, __all__ = forwarder(__name__), MOVED[__name__]
