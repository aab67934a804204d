"""A table of text, as the terminal, a page and a notebook all take it."""

from collections.abc import Sequence
from typing import NamedTuple


class TextTable(NamedTuple):
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""
    left: Sequence[int] = ()
    """The columns that hold words."""
