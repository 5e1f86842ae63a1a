"""The chart of cost against time."""

import math
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path
from statistics import fmean

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.quality.case import Run

COLUMNS = 3
POINTS = 120


def draw_chart(runs: Sequence[Run], path: Path) -> None:
    """A panel for each city day's cost, and one for each set's mean gap."""
    panels: dict[str, dict[str, list[Run]]] = {}
    for run in runs:
        # Where fleets come first, the published value is a distance, which no cost compares with.
        if run.is_complete and run.case.best_fleets is None and run.case.set != "city-single-tier":
            title = run.case.name if run.case.set == "city" else run.case.set
            panels.setdefault(title, {}).setdefault(run.setting.label, []).append(run)
    if not panels:
        return
    columns, rows = min(COLUMNS, len(panels)), math.ceil(len(panels) / COLUMNS)
    figure = Figure(figsize=(4 * columns, 3 * rows), layout="constrained")
    labels = list({run.setting.label: None for run in runs})
    styles = dict(zip(labels, cycle(["C0-", "C1--", "C2-.", "C3:", "C4-", "C5--"])))
    for number, (title, lines) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, number, title=title, xlabel="seconds")
        _draw_panel(axes, lines, styles)
    keys = {line.get_label(): line for axes in figure.axes for line in axes.get_lines()}
    figure.legend(handles=list(keys.values()), loc="outside lower center", ncols=len(keys))
    path.parent.mkdir(parents=True, exist_ok=True)
    # Text stays text and ids are fixed, so that the same results give the same small file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "daybefore"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def _draw_panel(axes: Axes, lines: dict[str, list[Run]], styles: dict[str, str]) -> None:
    case = next(iter(lines.values()))[0].case
    for label, runs in lines.items():
        first = max(run.result.curve[0][0] for run in runs)
        last = max(run.result.seconds for run in runs)
        times = [first * (last / first) ** (step / POINTS) for step in range(POINTS)] + [last]
        values = [fmean(_value_at(run, time) for run in runs) for time in times]
        axes.plot(times, values, styles[label], label=label, marker="o", markevery=[-1])
    if case.set == "city" and case.best_known is not None:
        axes.axhline(case.best_known, color="grey", linewidth=0.8, label="best known")
    axes.set(xscale="log", ylabel="cost" if case.set == "city" else "mean gap, %")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    axes.grid(alpha=0.3)


def _value_at(run: Run, time: float) -> float:
    cost = min(cost for seconds, cost in run.result.curve if seconds <= time)
    if run.case.set == "city" or run.case.best_known is None:
        return cost
    return 100 * (cost / run.case.best_known - 1)
