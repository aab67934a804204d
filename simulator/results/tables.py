"""Tables as files."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from simulator.columns import header


def write_tables(tables: Mapping[str, pd.DataFrame], folder: Path, *, synthetic: bool) -> None:
    for name, table in tables.items():
        marked = table.assign(synthetic=int(synthetic))
        marked.to_csv(folder / name, index=False, header=[header(column) for column in marked], lineterminator="\n")
