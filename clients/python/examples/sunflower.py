"""A Drawing, which needs no running daemon: the seeds of a sunflower, from complex numbers.

    python3 sunflower.py [FILE]
"""

import sys

import numpy as np
import plotd

SEEDS = 600
GOLDEN_ANGLE = np.pi * (3 - 5**0.5)

count = np.arange(1, SEEDS + 1)
outwards = np.exp(1j * GOLDEN_ANGLE * count)
centres = 74 + 90j + 2.4 * np.sqrt(count) * outwards
diamond = np.array([1.5, 0.9j, -1.5, -0.9j])
seeds = centres[:, None] + (outwards * (0.6 + 0.7 * count / SEEDS))[:, None] * diamond

drawing = plotd.Drawing(page="a5")
drawing.rect(8, 8, 132, 194)
drawing.text(74, 180, "Helianthus", size=8, align="center", font="script")
drawing.pen(2, "saddlebrown")
drawing.polygon(seeds[:250])
drawing.pen(3, (230, 150, 0))
drawing.polygon(seeds[250:])
print(*drawing.save(sys.argv[1] if len(sys.argv) > 1 else "sunflower.svg").files)
