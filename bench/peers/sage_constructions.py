"""Builds each design that SageMath says it can. Takes CSV on standard input."""

import csv
import json
import sys
import time

# Each of these starts up its part of Sage, which the constructions take for granted.
import passagemath_combinat  # noqa: F401
import passagemath_flint  # noqa: F401
import passagemath_gap  # noqa: F401
import passagemath_graphs  # noqa: F401
import passagemath_groups  # noqa: F401
import passagemath_modules  # noqa: F401
import passagemath_pari  # noqa: F401
import passagemath_schemes  # noqa: F401
from sage.combinat.designs.bibd import balanced_incomplete_block_design


def construct(v: int, k: int, lam: int) -> dict[str, object]:
    known = balanced_incomplete_block_design(v, k, lam, existence=True)
    if known is not True:
        return {"verdict": "none" if known is False else "undecided"}
    try:
        design = balanced_incomplete_block_design(v, k, lam)
    except Exception as error:  # One broken construction must not hide the others.
        return {"verdict": "failed", "error": repr(error)}
    number = {point: i for i, point in enumerate(design.ground_set(), 1)}
    return {"verdict": "exists", "blocks": [[number[p] for p in b] for b in design.blocks()]}


def main() -> None:
    for line in csv.DictReader(sys.stdin):
        v, k, lam = int(line["v"]), int(line["k"]), int(line["lambda"])
        start = time.perf_counter()
        answer = construct(v, k, lam)
        seconds = time.perf_counter() - start
        print(json.dumps({"v": v, "k": k, "lambda": lam, "seconds": seconds, **answer}), flush=True)


if __name__ == "__main__":
    main()
