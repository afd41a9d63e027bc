import ipywidgets as ipw
import known
import pytest
from hypothesis import settings
from ipywidgets.widgets.widget import _instances

from evtwidgets.core import compiling
from evtwidgets.widgets.parts.base import EvtWidget

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


compiling.MOST_SMALL_JOBS = 0  # or a last digit would depend on which test compiles first


@pytest.fixture
def sp500():
    return known.sp500()


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EVTWIDGETS_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("FRED_API_KEY", raising=False)


@pytest.fixture(autouse=True)
def close_widgets():
    yield
    for widget in list(_instances.values()):
        if isinstance(widget, EvtWidget):
            widget.close()  # before its parts, so that its background work stops
    ipw.Widget.close_all()
