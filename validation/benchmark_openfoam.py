"""The same buoyant tube in `3d` and OpenFOAM, each on one core: `python -m validation.benchmark_openfoam [SIZE ...]`.

OpenFOAM runs on a series of grids, of 2 × SIZE³ cells. It is charged neither for its mesh, nor for iterations after its
Nu has settled. Its coarsest grid of equal accuracy is judged twice: by agreement with the converged `3d`, and by its
own grid error, since the two solve slightly different equations. A grid counts only if every finer one does too, as
errors can cancel on a coarse one.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import NamedTuple

from threadpoolctl import threadpool_limits

import simulator as ts
from simulator.validate.other_rigs import tilted_rig
from validation.foam_case import Grid, Mesh, Problem, nusselt, write_fields, write_mesh, write_settings

SOLVER = "buoyantBoussinesqSimpleFoam"
PROBLEM = Problem(Re=1000, Pr=7, Gr_star=3e5, length=35, station=28)
_SIZES = (4, 6, 8, 12, 16, 22)
_AGREEMENT, _SETTLED = 0.005, 0.001
_MOST_ITERATIONS, _WRITE_EVERY = 400, 5


class Run(NamedTuple):
    Nu: float
    seconds: float
    cells: int
    iterations: int


def in_tubesim(refinement: float) -> tuple[float, float]:
    """Nu, and the seconds of processor time that it took."""
    Re, Pr, Gr_star, length, station = PROBLEM
    model = {"level": "3d", "refinement": refinement}
    case = tilted_rig(Gr_star / Re, [station / (Re * Pr)], 0, tube__length=length / 100, model=model)
    start = time.process_time()
    return ts.simulate(case).stations["Nu"][0], time.process_time() - start


def in_openfoam(size: int) -> Run | None:
    """None if it does not converge."""
    # Debian's package does not set this itself.
    environment = {"WM_PROJECT_DIR": "/usr/share/openfoam", **os.environ}
    with tempfile.TemporaryDirectory() as name:
        folder, environment["PWD"] = Path(name), name

        def run(*command: str) -> str:
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"{command[0]} failed:\n{done.stdout[-800:]}{done.stderr[-1500:]}")
            return done.stdout

        write_mesh(folder, PROBLEM, Grid(size, size, 2 * size))
        write_settings(folder, PROBLEM, _MOST_ITERATIONS, _WRITE_EVERY)
        run("blockMesh")
        run("renumberMesh", "-overwrite", "-dict", "system/renumberMeshDict")
        write_fields(folder, mesh := Mesh(folder))
        if "solution converged" not in run(SOLVER):
            print(f"OpenFOAM on {len(mesh.cells):,} cells: not converged in {_MOST_ITERATIONS} iterations")
            return None
        steps = sorted(int(each.name) for each in folder.glob("[1-9]*"))
        values = [nusselt(folder / str(step), mesh, PROBLEM) for step in steps]
        needed = steps[_first_to_stay_near(values, values[-1], _SETTLED)]
        # Timed afresh, so that it does not pay for writing fields on the way.
        write_settings(folder, PROBLEM, needed, _MOST_ITERATIONS)
        seconds = float(re.findall(r"ExecutionTime = (\S+) s", run(SOLVER))[-1])
    return Run(values[-1], seconds, len(mesh.cells), needed)


def _first_to_stay_near(values: list[float], target: float, tolerance: float) -> int:
    """The index from which all values are within the tolerance, or their number if the last is not."""
    return max((n + 1 for n, value in enumerate(values) if abs(value / target - 1) > tolerance), default=0)


def main() -> None:
    if not all(map(shutil.which, (SOLVER, "blockMesh", "renumberMesh"))):
        sys.exit("This benchmark needs OpenFOAM. On Debian or Ubuntu: sudo apt install openfoam")
    if not all(each.isdecimal() and int(each) >= 4 and int(each) % 2 == 0 for each in sys.argv[1:]):
        sys.exit("Each size must be an even number, 4 or more.")
    warnings.simplefilter("ignore", ts.RigWarning)
    with threadpool_limits(1):
        converged, _ = in_tubesim(3)
        ours, our_time = sorted((in_tubesim(1) for _ in range(5)), key=lambda each: each[1])[2]
    our_error = abs(ours / converged - 1)
    print(f"{PROBLEM}\n3d at three times its resolution: Nu {converged:.3f}")
    print(f"3d: Nu {ours:.3f} ({ours / converged - 1:+.2%}) in {our_time:.3f} s")
    runs = []
    for size in sorted(set(map(int, sys.argv[1:] or _SIZES))):
        if not (run := in_openfoam(size)):
            continue
        runs.append(run)
        print(
            f"OpenFOAM on {run.cells:,} cells: Nu {run.Nu:.3f} ({run.Nu / converged - 1:+.2%}) "
            f"in {run.seconds:.2f} s, {run.iterations} iterations",
            flush=True,
        )
    if not runs:
        sys.exit("OpenFOAM converged on no grid. Give smaller sizes.")
    for claim, candidates, target, tolerance in (
        (f"Within {_AGREEMENT:.1%} of the converged 3d", runs, converged, _AGREEMENT),
        (f"Within 3d's grid error, {our_error:.2%}, of OpenFOAM's finest grid", runs[:-1], runs[-1].Nu, our_error),
    ):
        if good := candidates[_first_to_stay_near([each.Nu for each in candidates], target, tolerance) :]:
            print(f"{claim}: from {good[0].cells:,} cells, where 3d is {good[0].seconds / our_time:.1f} times as fast")
        else:
            print(f"{claim}: no coarser grid. On the finest, 3d is {runs[-1].seconds / our_time:.0f} times as fast")


if __name__ == "__main__":
    main()
