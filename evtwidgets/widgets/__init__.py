"""The widgets, one a file, over shared state and shared parts."""

import re
import sys

#: A kernel that was running during the installation still holds the versions that it had before.
OLDEST = {"traitlets": "5.14", "ipywidgets": "8.1", "bqplot": "0.13.1"}


def _numbers(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


for _name, _oldest in OLDEST.items():
    _loaded = getattr(sys.modules.get(_name), "__version__", _oldest)
    if _numbers(_loaded) < _numbers(_oldest):
        raise ImportError(
            f"This kernel has loaded {_name} {_loaded}, and the widgets need {_oldest} or later, "
            "which is installed with evtwidgets. Please restart the kernel, and run the cell again."
        )
