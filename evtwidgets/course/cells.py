"""Running a lesson's cells without a kernel."""

import ast
import contextlib
import io
import re
from typing import Any

#: Such a cell shows a widget, and defines nothing for later ones.
ONLY_SHOWN = re.compile(r"evt\.[A-Z]\w+\((.|\n    |\n(?=\)))*\)")


def run(code: str, names: dict[str, Any]) -> Any:
    """Run a cell and return the value of its last line."""
    tree = ast.parse(code)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(tree, "<cell>", "exec"), names)
        return eval(ast.unparse(last), names) if last else None
