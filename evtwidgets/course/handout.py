"""Copying the lessons to a learner's folder, in which nothing is ever overwritten."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from evtwidgets import __version__

#: The key, in a notebook's metadata, of a digest of its text as it was shipped.
EDITION = "evtwidgets_edition"
#: The keys, in a cell's metadata, of its passages that go on slides, and of the settings that
#: the widget above it has when the text is true of it.
PASSAGES, TRIED = "evtwidgets_slides", "evtwidgets_tried"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_SOLUTION = re.compile(
    r"\s*<details><summary>(Solution|A model answer)</summary>.*?</details>", re.DOTALL
)


def shipped_lessons() -> list[Path]:
    """Return the notebooks inside the package, or those of the checkout it runs from."""
    here = Path(__file__).parent
    folder = here / "lessons" if (here / "lessons").is_dir() else here.parent.parent / "lessons"
    return sorted(folder.glob("*.ipynb"))


def copy_lessons(folder: Path, with_solutions: bool = True) -> list[str]:
    """Copy the lessons that are not in the folder yet, and say what was done."""
    folder.mkdir(parents=True, exist_ok=True)
    report, outdated = [], 0
    for lesson in shipped_lessons():
        target, content = folder / lesson.name, lesson.read_bytes()
        content = content if with_solutions else _without_solutions(content)
        try:
            with target.open("xb") as file:
                file.write(content)
            report.append(f"Copied {target}")
        except FileExistsError:
            theirs = target.read_bytes() if target.is_file() else b""
            outdated += _edition(theirs) not in (_edition(content), None)
            if not with_solutions and _SOLUTION.search(theirs.decode(errors="replace")):
                report.append(f"Kept your {target}, which HAS SOLUTIONS. Choose a new --folder.")
            elif theirs != content:
                report.append(f"Kept your {target}. Rename it to get a fresh copy.")
    if outdated:
        beside = f'"{folder.resolve()}-{__version__}"'
        report.append(
            f"There are newer versions of {outdated} of your lessons. Yours still run. To get the "
            f"new ones beside them, run:\n    evtwidgets --folder {beside}"
        )
    return report


def write_new(path: Path, text: str) -> str:
    """Write a file unless it is there, and say which."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        return f"Kept your {path}. Rename it to get a fresh copy."
    return f"Wrote {path}"


def _edition(content: bytes) -> Any:
    """Return "" for a lesson of the first release, and None for a file that is no notebook."""
    with suppress(ValueError, LookupError, TypeError, AttributeError):
        return json.loads(content)["metadata"].get(EDITION, "")
    return None


def _without_solutions(content: bytes) -> bytes:
    notebook = json.loads(content)
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = _SOLUTION.sub("", "".join(cell["source"])).splitlines(keepends=True)
    notebook["cells"] = [cell for cell in notebook["cells"] if cell["source"]]
    return json.dumps(notebook, indent=1, ensure_ascii=False).encode() + b"\n"
