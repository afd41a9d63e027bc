"""The limits that keep the package easy to find one's way in."""

from collections import Counter

from known import ROOT

SOURCES = [path for path in (ROOT / "evtwidgets").rglob("*.py") if path.name != "__init__.py"]


def test_no_folder_has_over_20_modules():
    counts = Counter(path.parent for path in SOURCES)
    assert {folder: count for folder, count in counts.items() if count > 20} == {}


def test_at_most_10_reaches_into_private_members():
    assert sum(path.read_text("utf-8").count("noqa: SLF001") for path in SOURCES) <= 10
