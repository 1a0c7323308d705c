"""Generative art: a thousand lines that follow a field, inside a disc.

    python3 flow_field.py [DEVICE]
"""

import sys

import numpy as np
import plotd

points = np.random.default_rng(7).uniform((10, 50), (200, 240), (1000, 2))
steps = []
for _ in range(70):
    x, y = points.T
    heading = 1.6 * np.sin(x / 31 + np.cos(y / 23)) + np.cos(y / 37 - x / 55)
    points = points + 0.5 * np.column_stack([np.cos(heading), np.sin(heading)])
    steps.append(points)
lines = np.stack(steps, axis=1)

with plotd.connect() as client, client.job(*sys.argv[1:2], page="a4", optimize=True) as job:
    job.text((105, 255), "Flow field", align="centre", font="script", size=7)
    with job.clip():
        job.circle(105, 145, 85)
    job.pen(1, "#1c2f5e")
    job.polyline(lines[200:])
    job.pen(2, "#c8401e")
    job.polyline(lines[:200])
print(*job.report.files)
