"""Rewrites the parts of docs/benchmarks.md that stand between markers."""

from . import ROOT
from .markdown import paragraphs
from .measurement import Failure
from .record import Record
from .section import Section

PAGE = ROOT / "docs/benchmarks.md"
PEER_PACKAGES = ("ortools", "flatzinc", "gap-design", "passagemath-graphs")


def with_part(page: str, name: str, text: str) -> str:
    opening, closing = f"<!-- {name} -->\n", f"<!-- /{name} -->"
    before, _, rest = page.partition(opening)
    _, is_closed, after = rest.partition(closing)
    if not is_closed:
        raise Failure(f"{PAGE.name} lacks the markers of {name}")
    return f"{before}{opening}\n{text}\n\n{closing}{after}"


def rendered(section: Section, record: Record) -> str:
    failures = (
        f"- {each.solver} failed on {each.params}: {each.details['error']}"
        for each in record.failures()
    )
    return paragraphs(section.render(record.measurements), "\n".join(failures))


def update(section: Section, record: Record) -> None:
    """Each part names its own machine, so that sections can be measured apart."""
    shown = ("bibd", *PEER_PACKAGES)
    versions = [f"{name} {record.versions[name]}" for name in shown if name in record.versions]
    origin = f"<sub>{record.day}; {record.machine}; {', '.join(versions)}.</sub>"
    text = paragraphs(rendered(section, record), origin)
    PAGE.write_text(with_part(PAGE.read_text(), section.name, text))
    if section.illustrate:
        section.illustrate(record.measurements)
