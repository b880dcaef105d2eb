"""Parameter sets, what is published about them, and a check that shares no code with a solver."""

import csv
from collections.abc import Iterable, Sequence
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from . import BENCH


class Params(NamedTuple):
    v: int
    k: int
    lam: int

    @property
    def r(self) -> int:
        return self.lam * (self.v - 1) // (self.k - 1)

    @property
    def b(self) -> int:
        return self.v * self.r // self.k

    def words(self) -> list[str]:
        return [str(number) for number in self]

    def __str__(self) -> str:
        return f"({self.v},{self.k},{self.lam})"


def read_table(path: Path) -> dict[Params, dict[str, str]]:
    with path.open(newline="") as file:
        rows = list(csv.DictReader(file))
    return {Params(int(row["v"]), int(row["k"]), int(row["lambda"])): row for row in rows}


def as_table(instances: Iterable[Params]) -> str:
    return "v,k,lambda\n" + "".join(",".join(params.words()) + "\n" for params in instances)


PAPER = list(read_table(BENCH / "data/paper.csv"))
COUNTS = {key: int(row["designs"]) for key, row in read_table(BENCH / "data/counts.csv").items()}
STATUS = {key: row["published"] for key, row in read_table(BENCH / "data/published.csv").items()}


def admissible(max_r: int) -> list[Params]:
    """The sets with 3 ≤ k ≤ v/2 that pass the counting equations and Fisher's inequality."""
    found = []
    for r in range(3, max_r + 1):
        for k in range(3, r + 1):
            for lam in range(1, r):
                others, rest = divmod(r * (k - 1), lam)
                v = others + 1
                if rest == 0 and v * r % k == 0 and 2 * k <= v:
                    found.append(Params(v, k, lam))
    return found


def flaw(params: Params, blocks: Sequence[Sequence[int]]) -> str | None:
    """Why these blocks, on the points 1 to v, are not a design with these parameters."""
    rows = dict.fromkeys(range(1, params.v + 1), 0)
    for column, block in enumerate(blocks):
        if len(block) != params.k or len(rows.keys() & block) != params.k:
            return f"block {column + 1} is not {params.k} of the points"
        for point in block:
            rows[point] |= 1 << column
    for one, other in combinations(rows, 2):
        if (meetings := (rows[one] & rows[other]).bit_count()) != params.lam:
            return f"points {one} and {other} meet {meetings} times"
    return None
