"""The result that statistical tests share."""

from dataclasses import dataclass

from evtwidgets.core.tables import ShowsFields


@dataclass(frozen=True)
class TestResult(ShowsFields):
    """A small `pvalue` speaks against the hypothesis. `method` says how it was found."""

    __test__ = False  # not a class of tests, should pytest meet it

    statistic: float
    pvalue: float
    method: str
