"""How many results one coordinator takes in, as `bibd-bench` measures it."""

import json
from collections.abc import Sequence

from .. import ROOT
from ..designs import Params
from ..markdown import figure, span, table
from ..measurement import Failure, Measurement
from ..processes import run
from ..section import Section, Setup
from ..solvers import LONGEST_RUN

PROGRAM = "bibd-bench"
NO_INSTANCE = Params(0, 0, 0)


def measure(setup: Setup) -> list[Measurement]:
    places = [setup.bibd.path.with_name(PROGRAM), ROOT / "target/release" / PROGRAM]
    program = next((place for place in places if place.is_file()), None)
    if program is None:
        raise Failure(f"there is no {PROGRAM}; `cargo build --release --workspace` makes it")
    figures = json.loads(run([program], LONGEST_RUN)[0])
    return [Measurement(PROGRAM, NO_INSTANCE, "measured", figures["seconds"], figures)]


def render(measurements: Sequence[Measurement]) -> str:
    [load] = measurements
    row = [
        f"{load.details['workers']:,}",
        span(load.seconds),
        figure(load.details["results_per_second"]),
        f"{load.details['coordinator_peak_mb']:.0f} MB",
    ]
    header = ["Workers", "Run", "Results a second", "Coordinator's peak memory"]
    return table(header, [row], text_columns=0)


SECTION = Section("coordinator", measure, render)
