"""A rippled surface in perspective, with its hidden lines left out by the daemon.

    python3 surface.py [DEVICE]
"""

import sys

import numpy as np
import plotd

SIDE = 70

x, z = np.meshgrid(np.linspace(-9, 9, SIDE), np.linspace(-9, 9, SIDE))
points = np.stack([x, 6 * np.sinc(np.hypot(x, z) / 2.4), z], axis=-1)
index = np.arange(SIDE * SIDE).reshape(SIDE, SIDE)
quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)

with plotd.connect() as client:
    with client.job(*sys.argv[1:2], page="a4-landscape", hidden_lines=True, margin=15) as job:
        job.mesh(1, points, quads.reshape(-1, 4))
        job.perspective(50, near=1, far=100)
        job.look_at((20, 14, 26))
        job.instance(1)
print(*job.report.files)
