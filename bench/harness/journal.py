"""A batch of questions whose answers are kept as they come, so that it can be resumed."""

import json
from collections.abc import Sequence
from pathlib import Path

from .designs import Params, as_table
from .measurement import Failure, Json
from .processes import Command, say, started

PROGRESS_EVERY = 50


def answers(
    path: Path, command: Command, instances: Sequence[Params], patience: float
) -> dict[Params, Json]:
    """`command` reads CSV and prints a JSON line for each row. It is asked only what is new."""
    known = _read(path)
    pending = [params for params in instances if params not in known]
    say(f"  {path}: {len(instances) - len(pending)} answers kept, {len(pending)} to go")
    with path.open("a") as journal:
        while pending:
            with started(command, patience, as_table(pending)) as process:
                try:
                    while pending:
                        line = process.line()
                        journal.write(line)
                        journal.flush()
                        known[pending.pop(0)] = json.loads(line)
                        if len(pending) % PROGRESS_EVERY == 0:
                            say(f"  {len(pending)} to go")
                except Failure as error:
                    say(f"  {pending[0]}: {error}")
                    known[pending.pop(0)] = {"verdict": "failed", "error": str(error)}
    return {params: known[params] for params in instances}


def _read(path: Path) -> dict[Params, Json]:
    """Drops a line that was cut off, and leaves out the answers that deserve another try."""
    text = path.read_bytes() if path.exists() else b""
    whole = text[: text.rfind(b"\n") + 1]
    if whole != text:
        path.write_bytes(whole)
    return {
        Params(answer["v"], answer["k"], answer["lambda"]): answer
        for answer in map(json.loads, whole.splitlines())
        if "error" not in answer and "interrupted" not in answer.get("reason", "")
    }
