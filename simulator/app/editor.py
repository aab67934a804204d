"""A case or a goals file under the user's hands: the last good draft, and the edits that it could not take yet."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

import simulator as ts
from simulator.app import typed
from simulator.app.transfers import Transfers

keys_of = cache(ts.list_keys)

_ALONG_THE_TUBE = ("stations.positions", "pressure_taps.positions", "heating.profile.positions")
_RELATIVE = re.compile(r"[\d.\s](%|D|d|diameters?)\s*$")


class Editor:
    """A refused edit is kept, and tried again with each later one, since two diameters may have to change together."""

    def __init__(self, file: str, draft: ts.Draft, transfers: Transfers, check: Callable[[ts.Draft], object]) -> None:
        self.keys, self.draft, self._transfers, self._check = keys_of(file), draft, transfers, check
        self.refused: dict[str, Any] = {}
        self.errors: dict[str, str] = {}
        self.last_edited = ""

    def open(self, draft: ts.Draft) -> None:
        """Raise `InputError`, and change nothing, unless the draft is good."""
        self._check(draft)
        self.draft, self.refused, self.errors, self.last_edited = draft, {}, {}, ""

    def value(self, name: str) -> Any:
        for refused, value in reversed(self.refused.items()):
            if f"{name}.".startswith(f"{refused}."):
                for part in filter(None, name.removeprefix(refused).split(".")):
                    value = value.get(part) if isinstance(value, dict) else None
                return value
        return self.draft.values.get(name)

    def unit(self, name: str) -> str:
        """Return the unit beside the control, unless it is the key's own. A mistyped value does not lose it."""
        key = self.keys[name]
        candidates = (self.draft.values.get(name), key.default if self.draft.values.get(name) is None else None)
        return next(filter(None, (typed.shown(key, value)[1] for value in candidates)), "")

    def shown(self, name: str) -> tuple[str, str]:
        """Return a control's text and unit. A refused unit stays in the text, so that typing over it is rid of it."""
        text, unit = typed.shown(self.keys[name], self.value(name))
        if name not in self.refused:
            return text, unit
        return (text, self.unit(name)) if unit in ("", self.unit(name)) else (f"{text} {unit}", "")

    def type_in(self, name: str, text: str) -> bool:
        """Take a control's text, or the switch of a table, and return whether the draft changed."""
        key = self.keys[name]
        if key.kind == "table":
            rivals = {rival: None for rival in key.rivals if text == "true" and self.value(rival) is not None}
            return self.apply(rivals | {name: (key.example or {}) if text == "true" else None})
        return self.apply({name: typed.value_of(key, text, self.unit(name))})

    def apply(self, changes: Mapping[str, Any]) -> bool:
        *_, self.last_edited = changes
        replaced = [*changes, *(rival for name in changes if name in self.keys for rival in self.keys[name].rivals)]
        earlier = {k: v for k, v in self.refused.items() if not any(f"{k}.".startswith(f"{n}.") for n in replaced)}
        before, self.refused, self.errors = self.draft, earlier | dict(changes), {}
        if (failure := self._take(self.refused)) is None:
            self.refused = {}
        elif earlier and self._take(changes) is None:
            # One bad value must not hold up the other controls.
            self.refused = earlier
            failure = self._take(earlier)
        if failure is None:
            self.refused = {}
        else:
            self._explain(failure)
        return self.draft.text != before.text

    def _take(self, changes: Mapping[str, Any]) -> str | None:
        try:
            draft = changed(self.draft, changes, self._transfers)
            self._check(draft)
        except ts.InputError as error:
            return self._transfers.without_folder(error)
        self.draft = draft
        return None

    def _explain(self, failure: str) -> None:
        """Put each line beside its key's control if the user is at work there, and otherwise beside the last edit."""
        for line in failure.splitlines():
            line = line.removeprefix(f"{self.draft.label}: ")
            name, _, problem = line.partition(": ")
            near = [each for each in self.refused if f"{each}.".startswith(f"{name}.") or name.startswith(f"{each}.")]
            place = (
                name
                if near and name in self.keys and self.keys[name].kind != "table"
                else (near or [*self.refused])[-1]
            )
            message = sentence(re.sub("^(?=(is|has|needs|must|gives) )", "This ", problem) if place == name else line)
            self.errors[place] = f"{self.errors.get(place, '')} {message}".strip()
        for name in self.refused:
            if not any(f"{place}.".startswith(f"{name}.") for place in self.errors):
                self.errors[name] = "This waits until the other marked value is mended."


def changed(draft: ts.Draft, changes: Mapping[str, Any], transfers: Transfers) -> ts.Draft:
    """Return the draft with these changes. Sensors keep their share of the way along a tube whose length changes."""
    if changes.get("tube.length") is None:
        return draft.changed(changes, transfers.files)
    try:
        old = draft.case()
        bare = dict.fromkeys(("stations.positions", "pressure_taps", "heating.profile", "reduction.window"))
        length = draft.case(bare | {"tube.length": changes["tube.length"]}).tube.length
    except ts.InputError:
        return draft.changed(changes, transfers.files)  # Its own check will say what is wrong.
    profile = getattr(old.boundary, "profile", None)
    places = (old.stations.positions, old.pressure_taps.positions, profile.positions if profile else ())
    moved: dict[str, Any] = {
        name: _stretched(draft.values[name], positions, old.tube.length, length)
        for name, positions in zip(_ALONG_THE_TUBE, places, strict=True)
        if positions and length != old.tube.length and name in draft.values
    }
    # New stations would take the reduction's window away with the old ones.
    keeps_window = "reduction.window" in draft.values and "stations.positions" not in changes
    window = {"reduction.window": draft.values["reduction.window"]} if keeps_window else {}
    return draft.changed(moved | window | dict(changes), transfers.files)


def _stretched(written: Any, metres: Sequence[float], old: float, new: float) -> list[Any]:
    """Shares of the length and multiples of the diameter already say where they belong, and stay as written."""
    return [
        item if _RELATIVE.search(str(item)) else min(float(f"{x * new / old:.5g}"), new)
        for item, x in zip(written if isinstance(written, list) else [written], metres, strict=True)
    ]


def sentence(message: str) -> str:
    """Return a message with a full stop, and a capital unless it starts with a key or a file's name."""
    first = message.split(" ")[0]
    message = message[:1].upper() + message[1:] if first.isalpha() else message
    return message if message.endswith((".", "?")) else f"{message}."
