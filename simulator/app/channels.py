"""The guesses at a log's channels, as choices for the user to confirm."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import simulator as ts

# Stands for an entry that is more than one column's name, such as a formula.
AS_GUESSED = "\N{WORD JOINER}as guessed"
_UNIT = re.compile(r"\s*[(\[].*[)\]]$")


class Choice(NamedTuple):
    channel: str
    column: str
    description: str
    reason: str


class ChannelChoices:
    """`sure` are the channels that the log calls by their standard names, and `lacking` those the rig cannot have."""

    def __init__(self, path: Path, draft: ts.Draft) -> None:
        own = draft.values.get("channels", {})
        guessed = ts.guess_channels(path, draft.case())
        self.rig = guessed.rig
        self.sure = [name for name in guessed.channels if name not in guessed.reasons and name not in own]
        self.lacking = [name for name in guessed.channels if name not in guessed.possible]
        doubtful = {name: entry for name, entry in guessed.channels.items() if name not in self.sure}
        self.headings = [*dict.fromkeys([*(c for each in doubtful.values() for c in _columns(each)), *guessed.unused])]
        # What the case already says of these columns holds its units and calibrations, so it outranks a guess.
        every = [*self.headings, *(column for name in self.sure for column in _columns(guessed.channels[name]))]
        # A case may name a column in any letter case, and without the unit in its heading.
        known = {form.lower(): heading for heading in every for form in (_UNIT.sub("", heading), heading)}
        kept = {name: entry for name, entry in own.items() if all(c.lower() in known for c in _columns(entry))}
        taken = {known[column.lower()] for entry in kept.values() for column in _columns(entry)}
        self._entries = {name: entry for name, entry in doubtful.items() if not taken & {*_columns(entry)}} | kept
        self._reasons = guessed.reasons | dict.fromkeys(kept, "as the case says")
        self._names = [name for name in dict.fromkeys([*guessed.possible, *kept]) if name not in self.sure]

    @property
    def choices(self) -> list[Choice]:
        return [self._choice(name, self._entries.get(name, "")) for name in self._names]

    def _choice(self, name: str, entry: Any) -> Choice:
        reason = self._reasons.get(name, "") if entry else ""
        if entry == "" or entry in self.headings:
            return Choice(name, entry, "", reason)
        formula = f"{entry['formula']}, of " if isinstance(entry, dict) and "formula" in entry else ""
        return Choice(name, AS_GUESSED, formula + (" and ".join(_columns(entry)) or "read by eye"), reason)

    def confirm(self, fields: Mapping[str, str]) -> dict[str, Any]:
        """Return the table [channels] for the columns that were picked."""
        for name in self._names:
            if (column := fields.get(name, "")) not in (AS_GUESSED, self._entries.get(name, "")):
                self._entries[name], self._reasons[name] = column, "your choice"
        return {name: self._entries[name] for name in self._names if self._entries.get(name)}


def _columns(entry: Any) -> list[str]:
    if isinstance(entry, list):
        return [column for each in entry for column in _columns(each)]
    if isinstance(entry, dict):
        return _columns([*entry.get("columns", {}).values(), *filter(None, [entry.get("column")])])
    return [str(entry)]
