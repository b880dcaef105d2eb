"""One solver's checked answer to one question."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from statistics import median
from typing import Any

from .designs import COUNTS, STATUS, Params, flaw

Json = Mapping[str, Any]

MAX_REPEATS = 5
REPEAT_SECONDS = 3.0


class Failure(Exception):
    """A program crashed, hung or is missing."""


@dataclass(frozen=True)
class Measurement:
    solver: str
    params: Params
    verdict: str
    """exists, none, undecided or failed; `measured` where the run asks for no verdict."""
    seconds: float
    details: Json = field(default_factory=dict)

    @property
    def is_decided(self) -> bool:
        return self.verdict in ("exists", "none")

    @property
    def has_failed(self) -> bool:
        return self.verdict == "failed"


def failed(solver: str, params: Params, error: str) -> Measurement:
    return Measurement(solver, params, "failed", 0.0, {"error": error})


def checked(solver: str, params: Params, answer: Json, seconds: float) -> Measurement:
    """Takes an answer in the shape of bibd's JSON. A wrong one becomes a failure."""
    if error := answer.get("error") or _objection(params, answer):
        return failed(solver, params, error)
    details = {name: answer[name] for name in ("by", "count", "nodes") if name in answer}
    return Measurement(solver, params, answer["verdict"], seconds, details)


def _objection(params: Params, answer: Json) -> str | None:
    if answer["verdict"] == "undecided":
        return None
    if "count" in answer:
        is_right = answer["count"] == COUNTS[params]
        return None if is_right else f"counted {answer['count']}, not {COUNTS[params]}"
    if answer["verdict"] == "exists":
        return flaw(params, answer["blocks"])
    return None if STATUS.get(params) == "none" else "said none, which is not the published answer"


def repeated(measure: Callable[[], Measurement]) -> Measurement:
    """The median of as many runs as are cheap."""
    times: list[float] = []
    while True:
        last = measure()
        if not last.is_decided:
            return last
        times.append(last.seconds)
        if len(times) == MAX_REPEATS or sum(times) >= REPEAT_SECONDS:
            return replace(last, seconds=median(times), details={**last.details, "runs": times})


def by_solver(measurements: Iterable[Measurement]) -> dict[str, dict[Params, Measurement]]:
    grouped: dict[str, dict[Params, Measurement]] = {}
    for measurement in measurements:
        grouped.setdefault(measurement.solver, {})[measurement.params] = measurement
    return grouped
