#!/usr/bin/env python3
"""Draws changes.png: each kind of change, on a made-up walk. Needs matplotlib.

    screenshots/changes.py target/release/trackstill
"""
import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import matplotlib.pyplot as plt

METRES_PER_DEGREE = 111_320
ORANGE, BLUE = "#e8833a", "#1f5fbf"
random.seed(4)


def walk(corners, speed=1.3):
    points = []
    for a, b in zip(corners, corners[1:]):
        steps = round(math.dist(a, b) / speed)
        points += [a_to_b(a, b, step / steps) for step in range(steps)]
    return points


def a_to_b(a, b, share):
    return a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share


def drifting(points, kick_m, keep):
    x = y = 0
    for east, north in points:
        x, y = keep * x + random.gauss(0, kick_m), keep * y + random.gauss(0, kick_m)
        yield east + x, north + y


def clean(points, heights, seconds, *flags):
    """The report, and the rows of the cleaned track."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.csv"), Path(folder, "out.csv")
        rows = (f"{1_750_000_000 + second},{1 + y / METRES_PER_DEGREE},{1 + x / METRES_PER_DEGREE},{height}\n"
                for second, (x, y), height in zip(seconds, points, heights))
        source.write_text("time,lat,lon,ele\n" + "".join(rows))
        command = [sys.argv[1], "clean", source, "-o", result, "--json", "--keep-samples", *flags]
        report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        return report, list(csv.DictReader(result.open()))


def column(rows, start):
    name = next(name for name in rows[0] if name.startswith(start))
    return [float(row[name]) for row in rows]


bend = walk([(0, 0), (60, 15), (120, 0)])
run = walk([(0, 0), (600, 0)], 4)
hike = walk([(0, 0), (300, 700), (900, 300)])
TRACKS = {
    "stop": bend[:45] + list(drifting([bend[45]] * 300, 2, 0.95)) + bend[45:],
    "spike": bend[:45] + [(70, 75)] + bend[46:],
    "bad_fix": [(30, 150)] + bend,
    "frozen": run[:50] + [run[50]] * 40 + run[90:],
    "wobble": list(drifting(bend, 1.2, 0.5)),
    "loop": walk([(0, 0), (23, 0), (23, 3), (20.3, 3), (20.3, -25)], 1),
    "detour": walk([(0, 0), (25, 0), (25.5, 5), (26.5, 0), (50, 0)], 1),
    "reorder": bend[:30] + bend[60:] + bend[30:60],
    "drive": hike + walk([hike[-1], (3500, 1500)], 20),
    "split": hike + [(x + 2500, y + 600) for x, y in hike],
}
CLOCKS = {
    "reorder": [*range(30), *range(60, len(bend)), *range(30, 60)],
    "split": [second + 1800 * (second >= len(hike)) for second in range(2 * len(hike))],
}

figure, panels = plt.subplots(3, 4, figsize=(12, 7.5), layout="constrained")
for panel, (kind, points) in zip(panels.flat, TRACKS.items()):
    report, rows = clean(points, [400] * len(points), CLOCKS.get(kind, range(len(points))), "--accept", kind)
    assert kind in (cut["kind"] for cut in report["cuts"] + report["suggestions"]), kind
    panel.plot(*zip(*points), ".-", color=ORANGE, lw=1, ms=3, label="recorded")
    east, north = ([(degrees - 1) * METRES_PER_DEGREE for degrees in column(rows, name)] for name in ("lon", "lat"))
    if kind == "split":
        east.insert(len(hike), math.nan)
        north.insert(len(hike), math.nan)
    # A freeze changes only where the points lie on the line, so the two lines are drawn apart.
    panel.plot(east, [metres - 40 * (kind == "frozen") for metres in north], ".-", color=BLUE, lw=1, ms=2, label="cleaned")
    panel.set_aspect(1, adjustable="datalim")
    panel.set_title(kind)

heights = [400 + 15 * math.sin(second / 150) - 45 * (300 <= second < 320) for second in range(600)]
report, rows = clean(walk([(0, 0), (780, 0)]), heights, range(600))
panels[2, 2].plot(heights, color=ORANGE)
panels[2, 2].plot(column(rows, "ele"), color=BLUE)
panels[2, 2].set_title("elevation, over time")
seconds = [second + 5000 * (40 <= second < 43) for second in range(len(bend))]
report, rows = clean(bend, [400] * len(bend), seconds)
panels[2, 3].plot(seconds, color=ORANGE)
panels[2, 3].plot([datetime.fromisoformat(row["time"]).timestamp() - 1_750_000_000 for row in rows], color=BLUE)
panels[2, 3].set_title("time, point by point")
for panel in panels.flat:
    panel.set(xticks=[], yticks=[])
panels[0, 0].legend(frameon=False)
figure.savefig(Path(__file__).with_name("changes.png"), dpi=100)
