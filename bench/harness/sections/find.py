"""One design for each instance of the paper."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from .. import ROOT, plot
from ..designs import PAPER, Params
from ..markdown import figure, listed, paragraphs, span, table
from ..measurement import Measurement, by_solver
from ..processes import one_core_each
from ..section import Section, Setup
from ..solvers import BIBD, GECODE, attempt, cp_sat, gecode

PAPER_METHOD, ALL_CORES = "bibd --method paper", "bibd, on all cores"
CP_SAT_BATCHES = 10
IMAGE = "images/solved.svg"


def measure(setup: Setup) -> list[Measurement]:
    instances = setup.pick(quick=PAPER[::3], full=PAPER)
    limit = setup.pick(quick=2.0, full=10.0)

    def bibd(label: str, params: Params, *flags: str) -> list[Measurement]:
        ask = partial(setup.bibd.ask, label, "solve", params, limit, *flags)
        return [attempt(label, params, ask)]

    def by_gecode(params: Params) -> list[Measurement]:
        return [attempt(GECODE, params, partial(gecode, params, limit))]

    batches = [instances[first::CP_SAT_BATCHES] for first in range(CP_SAT_BATCHES)]
    jobs = [partial(bibd, BIBD, params) for params in instances]
    jobs += [partial(cp_sat, batch, limit) for batch in batches]
    jobs += [partial(by_gecode, params) for params in instances]
    jobs += [partial(bibd, PAPER_METHOD, params, "--method=paper") for params in instances]
    answers = one_core_each(jobs) + [bibd(ALL_CORES, params) for params in instances]
    return [charged(each, limit) for answer in answers for each in answer]


def charged(measurement: Measurement, limit: float) -> Measurement:
    """Whatever is not found within the limit costs exactly the limit."""
    measurement = replace(measurement, details={**measurement.details, "limit": limit})
    if measurement.is_decided and measurement.seconds <= limit:
        return measurement
    verdict = "failed" if measurement.has_failed else "undecided"
    return replace(measurement, verdict=verdict, seconds=limit)


def total(measurements: Iterable[Measurement]) -> float:
    return sum(each.seconds for each in measurements)


def render(measurements: Sequence[Measurement]) -> str:
    solvers = by_solver(measurements)
    ours, limit = solvers[BIBD], measurements[0].details["limit"]
    rows, wins = [], []
    for solver, runs in solvers.items():
        times = sorted(each.seconds for each in runs.values())
        found = sum(each.is_decided for each in runs.values())
        against = figure(sum(times) / total(ours.values())) + "×"
        middle, slowest = times[len(times) // 2], times[-1]
        shown = [span(each) if each < limit else f"> {span(limit)}" for each in (middle, slowest)]
        rows.append([solver.replace(PAPER_METHOD, f"`{solver}`"), found, *shown])
        rows[-1] += [span(sum(times)), against]
        sooner = [params for params in ours if runs[params].seconds < ours[params].seconds]
        if sooner and not solver.startswith(BIBD):
            lead = max(ours[params].seconds - runs[params].seconds for params in sooner)
            wins.append(
                f"{solver}'s search is shorter than the whole bibd process on {len(sooner)} "
                f"of them, by at most {span(lead)}: {listed(sooner)}."
            )
    header = ["Solver", f"Found in {span(limit)}, of {len(ours)}", "Median", "Slowest", "Total"]
    image = f"![Instances found against time, for each solver]({IMAGE})"
    return paragraphs(table([*header, "Total ÷ bibd's"], rows), image, *wins)


def illustrate(measurements: Sequence[Measurement]) -> None:
    solvers = by_solver(measurements)
    times = {
        solver: [each.seconds for each in runs.values() if each.is_decided]
        for solver, runs in solvers.items()
        if solver != ALL_CORES
    }
    plot.draw(times, len(solvers[BIBD]), measurements[0].details["limit"], ROOT / "docs" / IMAGE)


SECTION = Section(
    "find",
    measure,
    render,
    illustrate=illustrate,
    python_packages=["ortools", "matplotlib"],
    debian_packages=["minizinc", "flatzinc"],
)
