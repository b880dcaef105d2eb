"""What a section of the benchmark is given, and what it must provide."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from .designs import Params
from .measurement import Measurement
from .solvers import Bibd

T = TypeVar("T")


@dataclass(frozen=True)
class Setup:
    bibd: Bibd
    is_full: bool
    results: Path
    baseline: Path | None
    depths: Mapping[Params, int]

    def pick(self, *, quick: T, full: T) -> T:
        return full if self.is_full else quick


@dataclass(frozen=True)
class Section:
    name: str
    measure: Callable[[Setup], list[Measurement]]
    render: Callable[[Sequence[Measurement]], str]
    """Markdown for the docs."""
    aside: Callable[[Sequence[Measurement]], str] | None = None
    """Printed, but kept out of the docs."""
    illustrate: Callable[[Sequence[Measurement]], None] | None = None
    """Draws the image that the markdown links to."""
    python_packages: Sequence[str] = ()
    debian_packages: Sequence[str] = ()
