"""Two workers against one, and the peak memory of a count."""

import json
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..designs import COUNTS, Params
from ..markdown import ABSENT, ratio, table, took
from ..measurement import Measurement, by_solver, checked, repeated
from ..processes import run
from ..section import Section, Setup
from ..solvers import COUNT_LIMIT, DECIDED_OR_NOT, GRACE, Bibd, attempt

INSTANCES = [Params(7, 3, 9), Params(16, 6, 3), Params(7, 3, 11), Params(23, 11, 5)]
ONE, TWO = "1 worker", "2 workers"


def count(bibd: Bibd, label: str, params: Params, workers: int) -> Measurement:
    command = bibd.command("count", params, COUNT_LIMIT, f"--workers={workers}")
    # A child of this process would inherit Python's own peak, so GNU time stands between.
    with tempfile.NamedTemporaryFile("r") as peak:
        timed = ["time", "--quiet", "--format=%M", f"--output={peak.name}", *command]
        output, seconds = run(timed, COUNT_LIMIT + GRACE, DECIDED_OR_NOT)
        megabytes = int(peak.read()) * 1024 / 1e6
    measurement = checked(label, params, json.loads(output), seconds)
    return replace(measurement, details={**measurement.details, "peak_mb": megabytes})


def measure(setup: Setup) -> list[Measurement]:
    return [
        attempt(
            label, params, partial(repeated, partial(count, setup.bibd, label, params, workers))
        )
        for params in sorted(setup.pick(quick=INSTANCES[:2], full=INSTANCES))
        for label, workers in [(ONE, 1), (TWO, 2)]
    ]


def render(measurements: Sequence[Measurement]) -> str:
    solvers, rows = by_solver(measurements), []
    for params, one in solvers[ONE].items():
        two = solvers[TWO][params]
        peaks = [each.details["peak_mb"] for each in (one, two) if each.is_decided]
        peak = f"{max(peaks):.0f} MB" if peaks else ABSENT
        rows.append([params, f"{COUNTS[params]:,}", took(one), took(two), ratio(one, two), peak])
    return table(["(v,k,λ)", "Designs", ONE, TWO, "Speed-up", "Largest process"], rows)


SECTION = Section("scaling", measure, render, debian_packages=["time"])
