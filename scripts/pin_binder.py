"""Write binder/requirements.txt: the run-time dependencies as pip resolves them on Python 3.11."""

import json
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent

if __name__ == "__main__":
    if sys.version_info[:2] != (3, 11):
        sys.exit("Run this with Python 3.11, the version in binder/runtime.txt.")
    resolve = ["install", "--dry-run", "--ignore-installed", "--quiet", "--report=-", str(ROOT)]
    report = json.loads(subprocess.check_output([sys.executable, "-m", "pip", *resolve]))
    found = {
        item["metadata"]["name"].lower(): item["metadata"]["version"] for item in report["install"]
    }
    pins = [f"{name}=={version}" for name, version in sorted(found.items()) if name != "evtwidgets"]
    header = "# Written by scripts/pin_binder.py."
    (ROOT / "binder" / "requirements.txt").write_text("\n".join([header, *pins, ""]))
