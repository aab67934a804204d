"""What a tab keeps in the browser, so that it outlasts a reload and a restart of the server."""

from contextlib import suppress
from typing import Any

import simulator as ts
from simulator.app.bench import Bench
from simulator.app.components import Memory


def memory_for(bench: Bench) -> Memory:
    def keep() -> None:
        memory.kept = kept_of(bench)

    def start(kept: dict[str, Any] | None) -> None:
        restore(bench, kept or {})
        bench.listeners.append(keep)
        bench.solve()

    memory = Memory({"restore": start}, kept={})
    return memory


def kept_of(bench: Bench) -> dict[str, Any]:
    """A pin is kept as its case, since the same case gives the same numbers."""
    pins = [*((pin.draft, pin.run) for pin in bench.pins), *bench.awaited_pins]
    return {
        "case": _written(bench.rig.draft, refused=bench.rig.refused),
        "goals": _written(bench.goals.draft, refused=bench.goals.refused),
        "run": bench.run,
        "pins": [_written(draft, run=run) for draft, run in pins],
    }


def restore(bench: Bench, kept: dict[str, Any]) -> None:
    """Whatever another version of tubesim kept, and this one cannot open, is left out."""
    for name, editor in (("case", bench.rig), ("goals", bench.goals)):
        with suppress(ts.InputError, KeyError):
            editor.open(_draft(kept[name]))
            if kept[name]["refused"]:
                editor.apply(kept[name]["refused"])
    bench.run = kept.get("run", 1)
    with suppress(ts.InputError, KeyError):
        bench.pin_again([(_draft(pin), pin["run"]) for pin in kept["pins"]])


def _written(draft: ts.Draft, **more: Any) -> dict[str, Any]:
    return {"text": draft.text, "label": draft.label, **more}


def _draft(written: dict[str, Any]) -> ts.Draft:
    return ts.Draft(written["text"], written["label"])
