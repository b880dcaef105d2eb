"""The whole cost of a trivial question."""

from collections.abc import Sequence
from statistics import median

from ..designs import Params
from ..markdown import span, table
from ..measurement import Measurement
from ..section import Section, Setup

FANO = Params(7, 3, 1)
RUNS = 40
VARIANTS = [(), ("--method", "tree")]


def measure(setup: Setup) -> list[Measurement]:
    return [
        setup.bibd.ask(" ".join(["bibd solve", *FANO.words(), *flags]), "solve", FANO, 10, *flags)
        for flags in VARIANTS
        for _ in range(RUNS)
    ]


def render(measurements: Sequence[Measurement]) -> str:
    times: dict[str, list[float]] = {}
    for each in measurements:
        if each.is_decided:
            times.setdefault(each.solver, []).append(each.seconds)
    rows = [
        [f"`{command}`", len(seconds), span(median(seconds)), span(max(seconds))]
        for command, seconds in times.items()
    ]
    return table(["Command", "Runs", "Median", "Slowest"], rows)


SECTION = Section("startup", measure, render)
