"""What the lessons use beside the package itself: the papers' figures and the exercise checks."""

from evtwidgets.course.checking import check
from evtwidgets.course.figures import beside, published
from evtwidgets.course.paper_picker import PaperPicker

__all__ = ["PaperPicker", "beside", "check", "published"]
