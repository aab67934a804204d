"""One call that searches for a test section: screen, confirm, map, and if nothing fits, relax."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from simulator.correlations.entrance import meyer_everts_entrance
from simulator.notices import Notice, announce
from simulator.studies.design.finalists import Finalist, confirm, screen, write_up
from simulator.studies.design.goals import Goals
from simulator.studies.design.ladders import ladders
from simulator.studies.design.outcome import Design
from simulator.studies.design.plans import ENTRANCE_STATIONS, hardware_on_offer
from simulator.studies.design.reading import load_goals
from simulator.studies.design.relaxation import Relaxation, all_together, relax
from simulator.studies.design.trials import FAST, FULL, Trial, try_plan
from simulator.studies.design.tuning import Memory, Tuner
from simulator.studies.design.window import Window, neighbours, window_reynolds, window_row
from simulator.studies.workers import Map, mapper

Progress = Callable[[int, int], None]

_MOST_BORES = 5


def design(
    goals: str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Design:
    """Search for the test sections that meet a goals file. `overrides` are as in `load_case`.

    Goals that nothing meets are no error: see `.feasible`, `.conflicts` and `.relaxations`. `progress` is called with
    the tasks done and the tasks known so far.
    """
    found = search(load_goals(goals, overrides), workers, scheduler, progress)
    announce(found.warnings)
    return found


def search(goals: Goals, workers: int | None, scheduler: str | None, progress: Progress | None) -> Design:
    with mapper(workers, scheduler) as each:
        return _Search(goals, each, progress).run()


@dataclass
class _Search:
    goals: Goals
    each: Map
    progress: Progress | None
    memory: Memory = field(default_factory=dict)
    done: int = 0
    to_come: int = 0

    def run(self) -> Design:
        goals, judge = self.goals, Tuner(self.goals, FULL)
        self.to_come = 2 * goals.finalists + 9
        screened = sorted(self._tuned(screen, hardware_on_offer(goals)), key=judge.strain)
        self.to_come -= goals.finalists
        confirmed = self._tuned(confirm, [trial.plan for trial in screened[: goals.finalists]])
        by_bore = _best_of_each_bore(screened)
        if min(map(judge.usage, confirmed)) > 1:
            # The fast model may have put the wrong size first.
            bores = {trial.plan.hardware.tube.inner_diameter for trial in confirmed}
            confirmed += self._tuned(confirm, [trial.plan for bore, trial in by_bore.items() if bore not in bores])
        confirmed.sort(key=lambda trial: (bool(trial.failure), judge.usage(trial)))
        best, is_feasible = confirmed[0], judge.usage(confirmed[0]) <= 1
        self.to_come = 9
        finalists = self._map(write_up, [best, *(t for t in confirmed[1 : goals.finalists] if not t.failure)])
        self.to_come = 0
        rows = self._map(window_row, neighbours(best.plan, 1.5 if is_feasible else 2.5))
        curves = [try_plan(goals, plan, FAST) for trial in by_bore.values() for plan in neighbours(trial.plan, 1.7)]
        return Design(
            goals,
            finalists,
            screened,
            Window(best.plan, window_reynolds(goals), rows),
            curves,
            () if is_feasible else self._ways_out(best),
            (*finalists[0].warnings, *_cautions(goals, finalists[0])),
        )

    def _ways_out(self, nearest: Trial) -> list[Relaxation]:
        single = [way for way in self._map(relax, list(ladders(self.goals)), self.memory) if way]
        together = all_together(self.goals, nearest)
        if together and all(
            together.step.factor < way.step.factor and together.step.changes.keys() != way.step.changes.keys()
            for way in single
        ):
            single.append(together)
        return sorted(single, key=lambda way: (len(way.step.changes) > 1, way.step.factor))

    def _tuned(self, task: Callable[..., tuple[Trial, Memory]], items: Sequence[Any]) -> list[Trial]:
        results = self._map(task, items)
        for _, memory in results:
            self.memory |= memory
        return [trial for trial, _ in results]

    def _map(self, task: Callable[..., Any], items: Sequence[Any], *shared: Any) -> list[Any]:
        results, total = [], self.done + len(items) + self.to_come
        for result in self.each(partial(task, self.goals, *shared), items):
            results.append(result)
            self.done += 1
            if self.progress:
                self.progress(self.done, total)
        return results


def _best_of_each_bore(screened: Sequence[Trial]) -> dict[float, Trial]:
    best: dict[float, Trial] = {}
    for trial in screened:
        if len(best) < _MOST_BORES:
            best.setdefault(trial.plan.hardware.tube.inner_diameter, trial)
    return best


def _cautions(goals: Goals, best: Finalist) -> Iterator[Notice]:
    points, case = best.points, best.case
    for run in points["run"][points["model"] == "1d"]:
        yield Notice(
            int(run), "unconfirmed", "the design rests on 1d's correlations, and no resolved model confirms it."
        )
    if goals.regime.developed_length and goals.regime.convection == "forced":
        start = case.stations.positions[len(ENTRANCE_STATIONS)]
        for point in points[points["regime"] == "laminar"][::-1].itertuples():
            Pr = case.fluid.properties.at((goals.flow.inlet_temperature + point.T_out) / 2).Pr
            if (measured := float(meyer_everts_entrance(point.Re, Pr)) * case.tube.inner_diameter) > start:
                message = f"the measuring length starts at {start:g} m. The model's flow is judged there, but Meyer and"
                yield Notice(
                    point.run,
                    "measured-entrance",
                    f"{message} Everts's measured entrance length, 0.12 Re Pr D, would be {measured:.2g} m.",
                )
