"""Tables and figures as the docs show them."""

from collections.abc import Iterable, Sequence

from .designs import Params
from .measurement import Measurement

ABSENT = "–"


def table(header: Sequence[str], rows: Iterable[Sequence[object]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(header) - text_columns)
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, rule, *rows])


def paragraphs(*texts: str) -> str:
    return "\n\n".join(text for text in texts if text)


def listed(instances: Iterable[Params]) -> str:
    return ", ".join(map(str, instances)) or "none"


def figure(number: float) -> str:
    """About three significant digits."""
    if number >= 1e7:
        mantissa, exponent = f"{number:.1e}".split("e")
        return f"{mantissa}·10<sup>{int(exponent)}</sup>"
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def span(seconds: float) -> str:
    return f"{figure(seconds * 1000)} ms" if seconds < 1 else f"{figure(seconds)} s"


def took(measurement: Measurement | None) -> str:
    if measurement is None:
        return ABSENT
    if measurement.has_failed:
        return "failed"
    return ("> " if measurement.verdict == "undecided" else "") + span(measurement.seconds)


def ratio(theirs: Measurement | None, ours: Measurement) -> str:
    """How many times as long they took. It is a lower bound if they were stopped."""
    if theirs is None or theirs.has_failed or not ours.is_decided:
        return ABSENT
    return ("" if theirs.is_decided else "> ") + figure(theirs.seconds / ours.seconds) + "×"
