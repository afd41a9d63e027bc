"""Writing measured tables into the docs, between <!-- table: name --> and <!-- end -->."""

import re
from pathlib import Path

import pandas as pd

DOCS = Path(__file__).parent.parent / "docs"
#: The bundled series that the studies use.
STUDIED = ("sp500", "nasdaq", "wti", "yen", "rouble")


def markdown(table: pd.DataFrame) -> str:
    rows = [list(table.columns), ["---"] * table.shape[1], *table.to_numpy().tolist()]
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in rows)


def fill(page: str, name: str, content: pd.DataFrame | str) -> None:
    file, text = DOCS / page, content if isinstance(content, str) else markdown(content)
    slot = re.compile(rf"(<!-- table: {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    filled, count = slot.subn(
        lambda found: f"{found[1]}{text}\n{found[2]}", file.read_text("utf-8")
    )
    if count != 1:
        raise SystemExit(f"{page} needs one place for the table {name!r}, and has {count}.")
    file.write_text(filled, "utf-8")
    print(text, end="\n\n")
