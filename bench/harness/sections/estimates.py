"""The size of trees that are too large to exhaust in a benchmark."""

from collections.abc import Sequence
from functools import partial

from ..designs import Params
from ..markdown import ABSENT, figure, paragraphs, table
from ..measurement import Measurement
from ..section import Section, Setup
from ..solvers import BIBD, attempt

INSTANCES = [Params(28, 7, 2), Params(37, 9, 2), Params(22, 8, 4), Params(46, 6, 1)]
LEAST_SHARE = 0.01


def measure(setup: Setup) -> list[Measurement]:
    limit = setup.pick(quick=2.0, full=15.0)
    return [
        attempt(BIBD, params, partial(setup.bibd.estimate, BIBD, params, limit))
        for params in INSTANCES
    ]


def render(measurements: Sequence[Measurement]) -> str:
    sizes, depths = [], []
    for estimate in (each for each in measurements if not each.has_failed):
        facts = estimate.details
        bound = "> " * facts["lower_bound"]
        low, high = facts["core_hours_low"], facts["core_hours_high"]
        likely = f"{figure(low)} to {figure(high)}" if high is not None and not bound else ABSENT
        size = [bound + figure(facts[name]) for name in ("nodes", "core_hours")]
        sizes.append([estimate.params, *size, likely, facts["probes"]])
        shares = (nodes / max(1, facts["nodes"]) for nodes in facts["nodes_by_depth"])
        heavy = [f"{at}: {share:.0%}" for at, share in enumerate(shares) if share >= LEAST_SHARE]
        depths.append([estimate.params, ABSENT if bound else ", ".join(heavy)])
    return paragraphs(
        table(["(v,k,λ)", "Nodes", "Core-hours", "Likely range", "Probes"], sizes),
        table(["(v,k,λ)", f"Depths with {LEAST_SHARE:.0%} of the nodes or more"], depths, 2),
    )


SECTION = Section("estimates", measure, render)
