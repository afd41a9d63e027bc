import ipywidgets as ipw
import known
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture
def sp500():
    return known.sp500()


@pytest.fixture(autouse=True)
def close_widgets():
    yield
    ipw.Widget.close_all()
