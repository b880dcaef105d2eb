"""Measures bibd beside its peers. docs/benchmarks.md has the method."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

from . import BENCH, ROOT, install, page
from .designs import Params, read_table
from .markdown import paragraphs
from .measurement import Failure
from .processes import say
from .record import Record
from .section import Section, Setup
from .sections import SECTIONS
from .solvers import Bibd


def section_list(text: str) -> list[Section]:
    try:
        return [SECTIONS[name] for name in text.split(",")]
    except KeyError as error:
        raise argparse.ArgumentTypeError(f"{error} is none of {', '.join(SECTIONS)}") from error


def depth_table(text: str) -> dict[Params, int]:
    try:
        return {params: int(row["depth"]) for params, row in read_table(Path(text)).items()}
    except (OSError, KeyError, TypeError, ValueError) as error:
        cause = f"{text} is no table of v, k, lambda and depth: {error}"
        raise argparse.ArgumentTypeError(cause) from error


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    add = parser.add_argument
    add("--full", action="store_true", help="all instances and full limits; rewrites the docs")
    add("--only", type=section_list, metavar="SECTION,...", help=", ".join(SECTIONS))
    add("--bibd", type=Path, default=ROOT / "target/release/bibd", metavar="PATH")
    add("--baseline", type=Path, metavar="PATH", help="a counter, run as PATH V K LAMBDA DEPTH")
    add("--depths", type=depth_table, metavar="FILE", help="its CSV of v, k, lambda and depth")
    add("--saved", action="store_true", help="measure nothing, and report the saved results")
    arguments = parser.parse_args()
    if (arguments.baseline is None) != (arguments.depths is None):
        parser.error("--baseline and --depths go together")
    for program in [] if arguments.saved else [arguments.bibd, arguments.baseline]:
        if program and not (program.is_file() and os.access(program, os.X_OK)):
            parser.error(f"there is no program at {program}")
    return arguments


def measure(section: Section, setup: Setup, path: Path) -> None:
    say(f"Measuring {section.name}, at a load average of {os.getloadavg()[0]:.1f}")
    start = time.monotonic()
    Record.take(section, setup).save(path)
    say(f"Saved {path} after {time.monotonic() - start:.0f} s")


def report(section: Section, record: Record, to_docs: bool) -> None:
    aside = section.aside(record.measurements) if section.aside else ""
    print(paragraphs(f"## {section.name}", page.rendered(section, record), aside), "\n", flush=True)
    if failures := record.failures():
        say(f"{len(failures)} of the runs in {section.name} failed")
    if to_docs:
        page.update(section, record)


def main() -> int:
    arguments = parse_arguments()
    sections: list[Section] = arguments.only or list(SECTIONS.values())
    results = BENCH / "results" / ("full" if arguments.full else "quick")
    results.mkdir(parents=True, exist_ok=True)
    bibd, baseline = arguments.bibd.resolve(), arguments.baseline and arguments.baseline.resolve()
    setup = Setup(Bibd(bibd), arguments.full, results, baseline, arguments.depths or {})
    if not arguments.saved:
        install.debian_packages({name for each in sections for name in each.debian_packages})
        install.python_packages({name for each in sections for name in each.python_packages})
    status = 0
    for section in sections:
        path = results / f"{section.name}.json"
        try:
            if not arguments.saved:
                measure(section, setup, path)
            record = Record.load(path)
            report(section, record, to_docs=arguments.full)
            status |= bool(record.failures())
        except (Failure, OSError) as error:
            say(f"error in {section.name}: {error}")
            status = 1
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except subprocess.CalledProcessError as error:
        sys.exit(f"error: cannot install the peers: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
