"""The lock that is held while state changes or a widget redraws."""

import threading

#: Background work redraws from its own thread. There is one lock, not one an analysis, because a
#: user may link the traits of two analyses, and two threads would then take both in either order.
STATE_LOCK = threading.RLock()
