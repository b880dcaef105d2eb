"""Showing by search that there is no design."""

from collections.abc import Sequence
from functools import partial

from ..designs import Params
from ..markdown import ratio, table, took
from ..measurement import Measurement, by_solver, repeated
from ..processes import one_core_each
from ..section import Section, Setup
from ..solvers import BIBD, CP_SAT, attempt, cp_sat

INSTANCES = [Params(15, 5, 2), Params(22, 7, 2)]
OUR_LIMIT = 20.0
PEER_FACTOR = 1000
"""CP-SAT gets this many times what bibd took, within the bounds of the mode."""


def measure(setup: Setup) -> list[Measurement]:
    least, most = setup.pick(quick=(10.0, 10.0), full=(60.0, 300.0))

    def both(params: Params) -> list[Measurement]:
        ask = partial(setup.bibd.ask, BIBD, "solve", params, OUR_LIMIT, "--method=tree")
        ours = attempt(BIBD, params, partial(repeated, ask))
        return [ours, *cp_sat([params], min(most, max(least, PEER_FACTOR * ours.seconds)))]

    pairs = one_core_each(partial(both, params) for params in INSTANCES)
    return [each for pair in pairs for each in pair]


def render(measurements: Sequence[Measurement]) -> str:
    solvers = by_solver(measurements)
    rows = [
        [params, took(ours), took(solvers[CP_SAT][params]), ratio(solvers[CP_SAT][params], ours)]
        for params, ours in solvers[BIBD].items()
    ]
    return table(["(v,k,λ)", "`bibd --method tree`", CP_SAT, "Ratio"], rows)


SECTION = Section("exhaust", measure, render, python_packages=["ortools"])
