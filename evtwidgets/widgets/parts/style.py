"""The style sheet that every widget carries."""

from functools import cache
from importlib import resources

import ipywidgets as ipw

from evtwidgets.charts import palette
from evtwidgets.charts.live import MARGINS


@cache
def style_sheet() -> str:
    def colours(variant: dict[palette.Color, str]) -> str:
        return "".join(f"--evt-{name}:{value};" for name, value in variant.items())

    rules = (resources.files("evtwidgets.widgets.parts") / "style.css").read_text(encoding="utf-8")
    dark = "[data-jp-theme-light='false'] .evt, .theme-dark .evt"
    rules += "".join(f".evt .evt-{name}{{--evt-tone:var(--evt-{name})}}" for name in palette.LIGHT)
    margins = " ".join(f"{MARGINS[side]}px" for side in ("top", "right", "bottom", "left"))
    rules += f".evt{{--evt-margins:{margins}}}"
    return f".evt{{{colours(palette.LIGHT)}}}\n{dark}{{{colours(palette.DARK)}}}\n{rules}"


def style_widget() -> ipw.HTML:
    return ipw.HTML(f"<style>{style_sheet()}</style>").add_class("evt-hidden")
