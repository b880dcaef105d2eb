"""How many of the small admissible sets are settled, beside SageMath's constructions."""

import hashlib
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from .. import journal
from ..designs import STATUS, Params, admissible
from ..install import PINNED
from ..markdown import listed, paragraphs, span, table
from ..measurement import Json, Measurement, by_solver, checked
from ..processes import Command
from ..section import Section, Setup
from ..solvers import BIBD, GRACE, PEERS

SAGE = "SageMath"
SAGE_PACKAGES = [name for name in PINNED if name.startswith("passagemath")]
SAGE_PATIENCE = 300.0
SHOWN = 12
Runs = Mapping[Params, Measurement]


def measure(setup: Setup) -> list[Measurement]:
    instances = admissible(setup.pick(quick=12, full=41))
    limit = setup.pick(quick=1.0, full=5.0)
    # Answers are resumed only by the very program that gave them.
    build = hashlib.sha256(setup.bibd.path.read_bytes()).hexdigest()[:12]
    our_path = setup.results / f"coverage-bibd-{build}.jsonl"
    their_path = setup.results / f"coverage-sage-{PINNED['passagemath-graphs']}.jsonl"
    solve: Command = [setup.bibd.path, "solve", "--batch=-", "--json", f"--time-limit={limit}"]
    construct: Command = [sys.executable, PEERS / "sage_constructions.py"]
    ours = journal.answers(our_path, solve, instances, limit + GRACE)
    theirs = journal.answers(their_path, construct, instances, SAGE_PATIENCE)
    measurements = [checked(BIBD, key, each, each.get("seconds", 0)) for key, each in ours.items()]
    measurements += [sage_answer(params, answer) for params, answer in theirs.items()]
    return [replace(each, details={**each.details, "limit": limit}) for each in measurements]


def sage_answer(params: Params, answer: Json) -> Measurement:
    """A wrong "impossible" from SageMath is a finding to report, not a broken run."""
    if answer["verdict"] == "none":
        return Measurement(SAGE, params, "none", answer["seconds"])
    return checked(SAGE, params, answer, answer.get("seconds", 0))


def having(verdict: str, runs: Runs) -> list[Params]:
    """Smallest first, by the size of the incidence matrix."""
    found = (params for params, each in runs.items() if each.verdict == verdict)
    return sorted(found, key=lambda params: params.v * params.b)


def some(instances: Sequence[Params]) -> str:
    rest = len(instances) - SHOWN
    return listed(instances[:SHOWN]) + (f" and {rest} more" if rest > 0 else "")


def totals(ours: Runs, theirs: Runs) -> str:
    def column(runs: Runs) -> list[int]:
        designs = len(having("exists", runs))
        excluded = sum(STATUS.get(params) == "none" for params in having("none", runs))
        return [designs, excluded, len(runs) - designs - excluded]

    limit = next(iter(ours.values())).details["limit"]
    header = [f"Of {len(ours):,} sets with r ≤ {max(params.r for params in ours)}"]
    header += [f"bibd, {span(limit)} each", SAGE]
    labels = ["Design built and verified", "Excluded, as published", "Left"]
    return table(header, zip(labels, column(ours), column(theirs), strict=True))


def methods(ours: Runs) -> str:
    tally = Counter((each.verdict, each.details["by"]) for each in ours.values() if each.is_decided)
    ranked = sorted(tally.items(), key=lambda item: (item[0][0], -item[1]))
    rows = [[verdict, f"`{method}`", sets] for (verdict, method), sets in ranked]
    return table(["bibd's verdict", "By", "Sets"], rows, text_columns=2)


def render(measurements: Sequence[Measurement]) -> str:
    solvers = by_solver(measurements)
    ours, theirs = solvers[BIBD], solvers[SAGE]
    found = having("exists", ours)
    usual = [params for params in ours if params.k > 3 and params.v * params.b <= 1000]
    usual = [params for params in usual if STATUS.get(params) != "none"]
    times = [ours[params].seconds for params in usual if params in found]
    lists = {
        "Smallest left undecided, by v·b": having("undecided", ours),
        "Called open in the literature, and found": [p for p in found if STATUS.get(p) == "open"],
        "Built by SageMath and not by bibd": [
            p for p in having("exists", theirs) if p not in found
        ],
        "Excluded by SageMath and not by bibd": [
            p for p in having("none", theirs) if not ours[p].is_decided
        ],
        "Called impossible by SageMath, and built by bibd": [
            p for p in having("none", theirs) if p in found
        ],
    }
    bullets = [f"- {title}: {some(sets)}." for title, sets in lists.items()]
    bullets.append(
        f"- Of the {len(usual)} designs with k > 3 and v·b ≤ 1,000, bibd finds {len(times)}, "
        f"and {sum(seconds <= 2 for seconds in times)} within 2 s."
    )
    return paragraphs(totals(ours, theirs), methods(ours), "\n".join(bullets))


SECTION = Section("coverage", measure, render, python_packages=SAGE_PACKAGES)
