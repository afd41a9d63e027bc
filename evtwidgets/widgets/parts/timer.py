"""A call that is put off, and put off again by each new request."""

import threading
from collections.abc import Callable


class Timer:
    def __init__(self) -> None:
        self._thread: threading.Timer | None = None

    def start(self, seconds: float, call: Callable[[], object]) -> None:
        self.cancel()
        self._thread = thread = threading.Timer(seconds, call)
        thread.daemon = True
        thread.start()

    def is_latest(self) -> bool:
        """In a call: whether no other has been asked for since."""
        return self._thread is threading.current_thread()

    def cancel(self) -> None:
        if (thread := self._thread) is not None:
            thread.cancel()
