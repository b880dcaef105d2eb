"""A section's raw results, with the machine and the versions that gave them."""

import json
import os
import re
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path

from .designs import Params
from .install import debian_version, python_version
from .measurement import Measurement
from .processes import CORES, run
from .section import Section, Setup


@dataclass(frozen=True)
class Record:
    machine: str
    day: str
    versions: dict[str, str | None]
    measurements: list[Measurement]

    @staticmethod
    def take(section: Section, setup: Setup) -> "Record":
        versions = {name: python_version(name) for name in section.python_packages}
        versions |= {name: debian_version(name) for name in section.debian_packages}
        versions["bibd"] = run([setup.bibd.path, "--version"], 10)[0].split()[-1]
        return Record(_machine(), date.today().isoformat(), versions, section.measure(setup))

    @staticmethod
    def load(path: Path) -> "Record":
        saved = json.loads(path.read_text())
        rows = saved.pop("measurements")
        measurements = [Measurement(**{**row, "params": Params(*row["params"])}) for row in rows]
        return Record(**saved, measurements=measurements)

    def save(self, path: Path) -> None:
        path.write_text(json.dumps(asdict(self), indent=1) + "\n")

    def failures(self) -> list[Measurement]:
        return [each for each in self.measurements if each.has_failed]


def _machine() -> str:
    facts = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", facts)
    flags = set(facts.split())
    vectors = [name for flag, name in [("avx512f", "AVX-512"), ("avx2", "AVX2")] if flag in flags]
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = f"{len(CORES)} {'virtual ' * ('hypervisor' in flags)}core{'s' * (len(CORES) > 1)}"
    processor = model[1] if model else os.uname().machine
    return ", ".join([processor, cores, *vectors[:1], f"{gibibytes:.0f} GiB"])
