"""A Lissajous figure that turns, for an oscilloscope. The display sets the pace.

    python3 lissajous.py DEVICE [SECONDS]
"""

import sys

import numpy as np
import plotd

FRAMES_A_SECOND = 60

seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 10
angles = np.linspace(0, 2 * np.pi, 400)

with plotd.connect() as client, client.job(*sys.argv[1:2], page="200x200", live=True) as job:
    for frame in range(round(seconds * FRAMES_A_SECOND)):
        figure = np.column_stack([np.sin(3 * angles + frame / 40), np.sin(4 * angles)])
        job.polyline(100 + 85 * figure)
        job.frame(1 / FRAMES_A_SECOND)
print(*job.report.files)
