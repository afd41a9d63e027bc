"""What kind of notebook the widgets are in."""

import os
import sys
from typing import Any

from IPython.core.getipython import get_ipython


def kernel_shell() -> Any:
    """Return IPython's shell if it serves a notebook, and otherwise None."""
    shell = get_ipython()
    return shell if hasattr(getattr(shell, "kernel", None), "get_parent") else None


def cell_request() -> dict[str, Any]:
    """Return the request to run the current cell. It is empty in a control's callback."""
    request = shell.kernel.get_parent() if (shell := kernel_shell()) else {}
    is_cell = request.get("header", {}).get("msg_type") == "execute_request"
    return request["content"] if is_cell else {}


def is_voila() -> bool:
    return "VOILA_REQUEST_URL" in os.environ


def is_colab() -> bool:
    return "google.colab" in sys.modules


def is_unattended() -> bool:
    """Whether a program such as nbconvert or nbval runs the notebook, and keeps what it first sees.

    Such a program allows no input. Nor does Voilà, but there someone is watching.
    """
    return cell_request().get("allow_stdin") is False and not is_voila()
