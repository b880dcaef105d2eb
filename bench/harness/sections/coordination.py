"""The coordinator's share of the processor time in a long count."""

from collections.abc import Sequence

from ..designs import Params
from ..markdown import span, table
from ..measurement import Measurement
from ..processes import CORES, started
from ..section import Section, Setup
from ..solvers import BIBD, DECIDED_OR_NOT, GRACE

LONG_COUNT = Params(28, 7, 2)


def measure(setup: Setup) -> list[Measurement]:
    limit = setup.pick(quick=5.0, full=30.0)
    command = setup.bibd.command("count", LONG_COUNT, limit, f"--workers={len(CORES)}")
    with started(command, limit + GRACE) as process:
        own, workers = process.processor_seconds()
        _, seconds = process.finish(DECIDED_OR_NOT)
    details = {"workers": len(CORES), "coordinator_seconds": own, "worker_seconds": workers}
    return [Measurement(BIBD, LONG_COUNT, "measured", seconds, details)]


def render(measurements: Sequence[Measurement]) -> str:
    [run] = measurements
    own, workers = run.details["coordinator_seconds"], run.details["worker_seconds"]
    busy = workers / run.details["workers"] / run.seconds
    header = ["Count", "Stopped after", "Workers", "Workers busy", "Coordinator's share"]
    row = [run.params, span(run.seconds), run.details["workers"], f"{busy:.1%}"]
    return table(header, [[*row, f"{own / (own + workers):.2%}"]])


SECTION = Section("coordination", measure, render)
