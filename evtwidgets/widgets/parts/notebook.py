"""What kind of notebook the widgets are in."""

import os

from IPython.core.getipython import get_ipython


def is_unattended() -> bool:
    """Whether a program such as nbconvert or nbval runs the notebook, and keeps what it first sees.

    Such a program allows no input. Nor does Voilà, but there someone is watching.
    """
    kernel = getattr(get_ipython(), "kernel", None)
    if not hasattr(kernel, "get_parent") or "VOILA_REQUEST_URL" in os.environ:
        return False
    request = kernel.get_parent()  # type: ignore[union-attr]
    return request.get("content", {}).get("allow_stdin") is False
