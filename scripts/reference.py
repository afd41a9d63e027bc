"""Write docs/reference.md from the docstrings of the public names."""

import functools
import inspect
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass

from pages import DOCS

import evtwidgets as evt
from evtwidgets import course
from evtwidgets.widgets.parts.base import EvtWidget

#: The classes that users build. The package returns the others.
BUILT = ("BacktestModel", "GEVModel", "GPDModel", "TailAnalysis")
INTRODUCTION = """# Reference

The public names, which later releases keep. Import them from `evtwidgets`, and the last group from
`evtwidgets.course`; the modules behind them are private. Result types are returned, never built.
The widgets are in [widgets.md](widgets.md). Rebuild this page with `python scripts/reference.py`.
"""


def signature(function: object) -> str:
    parameters = [
        parameter.replace(annotation=inspect.Parameter.empty)
        for name, parameter in inspect.signature(function).parameters.items()
        if name != "self"
    ]
    return re.sub(r"<function no_progress at \w+>", "...", str(inspect.Signature(parameters)))


def documented(name: str, thing: object) -> str:
    return f"```text\n{name}\n\n{inspect.getdoc(thing)}\n```\n"


def members(kind: type) -> Iterator[str]:
    names = [f.name for f in fields(kind) if f.name[0] != "_"] if is_dataclass(kind) else []
    if names:
        yield f"Fields: {', '.join(f'`{name}`' for name in names)}.\n"
    for name, member in vars(kind).items():
        if name[0] != "_" and isinstance(member, property | functools.cached_property):
            yield f"- `{name}`{': ' + inspect.getdoc(member) if member.__doc__ else ''}"
    yield ""
    for name, member in vars(kind).items():
        if name[0] != "_" and inspect.isfunction(member):
            yield documented(f".{name}{signature(member)}", member)


def entry(name: str, thing: object, is_callable: bool = True) -> str:
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return f"- `{name}` ({thing.__base__.__name__}): {inspect.getdoc(thing)}"
    heading = name + (signature(thing) if is_callable else "")
    parts = [f"### {name}\n", documented(heading, thing)]
    return "\n".join([*parts, *(members(thing) if inspect.isclass(thing) else [])])


def page() -> str:
    public = {name: getattr(evt, name) for name in evt.__all__}
    classes = {name: thing for name, thing in public.items() if inspect.isclass(thing)}
    errors = {name: kind for name, kind in classes.items() if issubclass(kind, Exception)}
    groups = {
        "Functions": [entry(name, thing) for name, thing in public.items() if name not in classes],
        "Models and shared state": [entry(name, classes[name]) for name in BUILT],
        "Results": [
            entry(name, kind, is_callable=False)
            for name, kind in classes.items()
            if name not in BUILT and not issubclass(kind, Exception | EvtWidget)
        ],
        "Errors and warnings": [*(entry(name, kind) for name, kind in errors.items()), ""],
        "The course": [entry(name, getattr(course, name)) for name in course.__all__],
    }
    text = "\n".join(
        [INTRODUCTION, *("\n".join([f"## {title}\n", *parts]) for title, parts in groups.items())]
    )
    return re.sub(r"\n{3,}", "\n\n", text)


if __name__ == "__main__":
    (DOCS / "reference.md").write_text(page(), "utf-8")
