"""CP-SAT on the matrix model. Usage: cp_sat.py SECONDS, with CSV on standard input."""

import csv
import json
import sys
import time
from collections.abc import Sequence
from itertools import combinations, pairwise

from ortools.sat.python import cp_model

Vector = Sequence[cp_model.IntVar]


def add_descending(model: cp_model.CpModel, upper: Vector, lower: Vector) -> None:
    """`upper` is lexicographically no less than `lower`."""
    tied = model.new_constant(1)
    for high, low in zip(upper, lower, strict=True):
        still_tied = model.new_bool_var("")
        model.add_bool_or([~tied, high, ~low])
        model.add_bool_or([~tied, high, still_tied])
        model.add_bool_or([~tied, ~low, still_tied])
        model.add_implication(still_tied, tied)
        model.add_bool_or([~still_tied, ~high, low])
        tied = still_tied


def conjunction(model: cp_model.CpModel, x: cp_model.IntVar, y: cp_model.IntVar) -> cp_model.IntVar:
    both = model.new_bool_var("")
    model.add_bool_and([x, y]).only_enforce_if(both)
    model.add_bool_or([~x, ~y, both])
    return both


def matrix_model(v: int, k: int, lam: int) -> tuple[cp_model.CpModel, Sequence[Vector]]:
    """The model, and the columns of its incidence matrix."""
    r = lam * (v - 1) // (k - 1)
    model = cp_model.CpModel()
    rows = [[model.new_bool_var("") for _ in range(v * r // k)] for _ in range(v)]
    columns = list(zip(*rows, strict=True))
    for row in rows:
        model.add(sum(row) == r)
    for column in columns:
        model.add(sum(column) == k)
    for one, other in combinations(rows, 2):
        model.add(sum(conjunction(model, x, y) for x, y in zip(one, other, strict=True)) == lam)
    for upper, lower in [*pairwise(rows), *pairwise(columns)]:
        add_descending(model, upper, lower)
    cells = [cell for row in rows for cell in row]
    model.add_decision_strategy(cells, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    return model, columns


def solve(v: int, k: int, lam: int, limit: float) -> dict[str, object]:
    model, columns = matrix_model(v, k, lam)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    # The linear relaxation of this model prunes too little to pay for itself.
    solver.parameters.linearization_level = 0
    start = time.perf_counter()
    status = solver.solve(model)
    answer = {"v": v, "k": k, "lambda": lam, "seconds": time.perf_counter() - start}
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        blocks = [[i for i, x in enumerate(column, 1) if solver.value(x)] for column in columns]
        return {**answer, "verdict": "exists", "blocks": blocks}
    verdicts = {cp_model.INFEASIBLE: "none", cp_model.UNKNOWN: "undecided"}
    return {**answer, "verdict": verdicts[status]}


def main() -> None:
    limit = float(sys.argv[1])
    for line in csv.DictReader(sys.stdin):
        answer = solve(int(line["v"]), int(line["k"]), int(line["lambda"]), limit)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    main()
