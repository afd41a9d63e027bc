"""What the lessons use beside the package itself: guesses, checks and the papers' figures."""

from evtwidgets.course.checking import check
from evtwidgets.course.figures import beside, published
from evtwidgets.course.guessing import guess
from evtwidgets.course.paper_picker import PaperPicker

__all__ = ["PaperPicker", "beside", "check", "guess", "published"]
