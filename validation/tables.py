"""Rewrite the docs' generated tables: `python -m validation.tables [validation.csv]`."""

import sys
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

import simulator as ts

DOCS = Path(__file__).parent.parent / "docs"
_MARK = "<!-- python -m validation.tables writes what follows -->\n"


def _markdown(headings: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:], ""])


def correlation_table() -> str:
    rows = [
        [f"`{r.name}`", f"{r.scope} {r.quantity}", r.boundary, r.inputs, r.ranges, f"{r.source}. {r.note}".strip()]
        for r in ts.list_correlations().itertuples()
    ]
    return _markdown(["name", "gives", "wall", "inputs", "valid for", "source"], rows)


def validation_table(table: pd.DataFrame) -> str:
    parts = []
    for group, checks in table.fillna({"cause": ""}).groupby("group", sort=False):
        rows = [
            [
                *(r.rig, r.quantity, f"{r.reference:.5g}", f"{r.value:.5g}", f"{r.error_percent:+z.2f}"),
                f"{r.tolerance_percent:g}",
                f"{r.status}{', not independent' * (not r.independent)}{'. ' * bool(r.cause)}{r.cause}",
            ]
            for r in checks.itertuples()
        ]
        headings = ["rig", "quantity", "reference", "value", "error, %", "within, %", "result"]
        parts.append(f"### {group.capitalize()}\n\n{_markdown(headings, rows)}")
    return "\n".join(parts)


def _rewrite(page: str, table: str) -> None:
    kept = (DOCS / page).read_text(encoding="utf-8").partition(_MARK)[0]
    (DOCS / page).write_text(f"{kept}{_MARK}\n{table}", encoding="utf-8")


if __name__ == "__main__":
    _rewrite("correlations.md", correlation_table())
    if sys.argv[1:]:
        _rewrite("validation.md", validation_table(pd.read_csv(sys.argv[1])))
