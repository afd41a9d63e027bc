"""Plant errors in real prices, and count what check_prices finds, for docs/data.md.

The argument is the folder of markets that scripts/replication.py takes.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pages import STUDIED, fill

import evtwidgets as evt
from evtwidgets.core.errors import collect_warnings
from evtwidgets.core.inputs.dates import label_text

PLANTED = {
    "One price 10% off": ("spike", 1.1),
    "One price 20% off": ("spike", 1.2),
    "One price 50% off": ("spike", 1.5),
    "A slipped decimal point": ("spike", 10),
    "A split of 3 for 2": ("split", 1.5),
    "A split of 2 for 1": ("split", 2),
    "A split of 10 for 1": ("split", 10),
}
MOVES = ["spike", "split", "jump"]


def hits(prices: np.ndarray, kind: str, factor: float, rng: np.random.Generator) -> list[bool]:
    found = []
    for day in rng.integers(50, len(prices) - 50, 200):
        part = prices[day - 50 : day + 50].copy()
        if kind == "spike":
            part[50] *= factor ** rng.choice([-1.0, 1.0])
        else:
            part[50:] /= factor
        flags = evt.check_prices(part)
        kinds = ["spike"] if kind == "spike" else ["split", "jump"]
        found.append(bool(((flags["first"] == 50) & flags["kind"].isin(kinds)).any()))
    return found


def main(folder: str) -> None:
    markets = {name: evt.load_prices(name) for name in STUDIED}
    markets |= {
        x.stem.split("_")[0] + " (file)": evt.read_prices(x)
        for x in sorted(Path(folder).glob("*.csv"))
    }
    rng, rows = np.random.default_rng(0), []
    for name, error in PLANTED.items():
        found = [np.mean(hits(prices.to_numpy(), *error, rng)) for prices in markets.values()]
        rows.append([name, f"{np.mean(found):.0%}", f"{min(found):.0%}"])
    fill(
        "data.md",
        "planted",
        pd.DataFrame(rows, columns=["Planted", "Found", "In the worst market"]),
    )
    rows = [
        [name, label_text(flag.first), flag.kind, flag.note]
        for name, prices in markets.items()
        for flag in evt.check_prices(prices).itertuples()
        if flag.kind in MOVES
    ]
    fill("data.md", "alarms", pd.DataFrame(rows, columns=["Market", "Day", "Kind", "Note"]))
    print(f"{sum(map(len, markets.values())):,} prices")


if __name__ == "__main__":
    with collect_warnings():
        main(sys.argv[1])
