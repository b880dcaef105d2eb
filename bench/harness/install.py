"""Installs the packages that are missing, saying so first."""

import os
import subprocess
import sys
from collections.abc import Iterable
from importlib import invalidate_caches, metadata

from . import BENCH
from .processes import say

CONSTRAINTS = BENCH / "constraints.txt"
PINNED = dict(line.split("==") for line in CONSTRAINTS.read_text().splitlines() if "==" in line)


def python_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def debian_version(package: str) -> str | None:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Version}", package]
    status, _, version = subprocess.run(query, capture_output=True, text=True).stdout.partition(" ")
    return version if status == "installed" else None


def python_packages(packages: Iterable[str]) -> None:
    if missing := [name for name in packages if python_version(name) != PINNED[name]]:
        say(f"Installing into {sys.prefix}: {' '.join(missing)}")
        pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--quiet"]
        subprocess.run([*pip, "install", "--constraint", str(CONSTRAINTS), *missing], check=True)
        invalidate_caches()


def debian_packages(packages: Iterable[str]) -> None:
    if missing := [name for name in packages if debian_version(name) is None]:
        say(f"Installing Debian's {' '.join(missing)}")
        apt = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        apt = apt if os.geteuid() == 0 else ["sudo", *apt]
        subprocess.run([*apt, "update"], check=True)
        subprocess.run([*apt, "install", "--no-install-recommends", *missing], check=True)


if __name__ == "__main__":
    python_packages(sys.argv[1:])
