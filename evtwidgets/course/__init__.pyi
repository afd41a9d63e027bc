from .checking import check as check
from .checking import yours as yours
from .figures import beside as beside
from .figures import published as published
from .guessing import guess as guess
from .paper_picker import PaperPicker as PaperPicker
