"""Rig: the controls, the bundled cases and the case's own text."""

from functools import cache
from pathlib import Path

import simulator as ts
from simulator.app.bench import Bench
from simulator.app.components import DropZone, Part, SchemaForm
from simulator.app.editor import sentence

_bundled = cache(ts.list_cases)


class RigView:
    def __init__(self, bench: Bench) -> None:
        self._bench, self._unapplied = bench, ("", "", "")
        self._waiting: Path | None = None
        self._form = SchemaForm(bench.rig, bench.type_in)
        self._cases = Part("rig.cases", open=self._open_bundled)
        self._text = Part("rig.text", apply=self._apply_text)
        hint = "A case (.toml), a fluid's data sheet, or both"
        drop = DropZone("Drop your own file here", hint, bench.transfers, self._receive)
        self.parts = {"rig_form": self._form, "cases": self._cases, "case_drop": drop, "case_text": self._text}
        bench.listeners.append(self._refresh)

    def _refresh(self) -> None:
        bench, text = self._bench, self._bench.rig.draft.text
        self._form.refresh(bench.failure)
        self._cases.draw(_bundled(), bench.case.name)
        # Text that was refused stays in the box until the rig changes by another way.
        based_on, typed, error = self._unapplied
        self._text.draw(*((typed, error) if based_on == text else (text, "")))

    def _open_bundled(self, name: str) -> None:
        # Anything but a bundled name would be taken for a path.
        self._bench.open(ts.Draft.from_case(name if name in _bundled() else None))

    def _apply_text(self, fields: dict[str, str]) -> None:
        bench, self._unapplied = self._bench, ("", "", "")
        try:
            bench.open(ts.Draft(fields["text"], "case", bench.transfers.files))
        except ts.InputError as error:
            self._unapplied = bench.rig.draft.text, fields["text"], sentence(bench.transfers.without_folder(error))
            self._refresh()

    def _receive(self, paths: list[Path]) -> None:
        """A case that was refused for want of its fluid's table opens when that table follows it."""
        bench = self._bench
        if case := next((path for path in paths if path.suffix.lower() == ".toml"), self._waiting):
            is_waiting = case not in paths
            self._waiting = None
            try:
                draft = ts.Draft.from_file(case, bench.transfers.files)
            except ts.InputError as error:
                self._waiting = case if "did not come with it" in str(error) and not is_waiting else None
                raise
            bench.open(draft)
        else:
            try:
                bench.open(bench.rig.draft.changed({"fluid.table": paths[0].name}, bench.transfers.files))
            except ts.InputError as error:
                raise ts.InputError(
                    f"{error}.\nIt was read as a fluid's data sheet. A log goes under My data"
                ) from None
