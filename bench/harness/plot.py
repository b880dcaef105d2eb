"""Instances solved against time."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path


def draw(times: Mapping[str, Sequence[float]], instances: int, limit: float, path: Path) -> None:
    # Installed only once a plot is wanted.
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.4), layout="constrained")
    axes = figure.subplots()
    earliest = 1e-3
    for (solver, seconds), style in zip(times.items(), cycle(["-", "--", "-.", ":"])):
        moments = [earliest, *sorted(max(earliest, each) for each in seconds), limit]
        solved = [*range(len(seconds) + 1), len(seconds)]
        label = f"{solver}: {len(seconds)}"
        axes.step(moments, solved, where="post", linestyle=style, linewidth=2, label=label)
    axes.set(xscale="log", xlim=(earliest, limit), ylim=(0, instances * 1.03))
    axes.set(xlabel="Seconds for each instance, on one core", ylabel=f"Found, of {instances}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=len(times), frameon=False)
    path.parent.mkdir(exist_ok=True)
    # The same results give the same file.
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "bibd"}):
        figure.savefig(path, metadata={"Date": None})
