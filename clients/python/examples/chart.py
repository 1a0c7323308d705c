"""A matplotlib figure, with its text in single strokes and a pen for each colour.

    python3 chart.py [FILE]
"""

import sys

import numpy as np
import plotd
from matplotlib.figure import Figure

time = np.linspace(0, 10, 400)
envelope = np.exp(-time / 4)
peaks = np.arange(0, 10, np.pi / 2)

figure = Figure(figsize=(7, 4.5), layout="constrained")
axes = figure.subplots()
axes.plot(time, envelope * np.cos(4 * time), color="navy", label="swing")
axes.plot(time, envelope, "--", color="crimson", label=r"$e^{-t/\tau}$")
axes.plot(peaks, np.exp(-peaks / 4), "o", color="crimson", label="peaks")
axes.set(title="A damped pendulum", xlabel="time (s)", ylabel="angle (rad)")
axes.legend()

drawing = plotd.Drawing.from_figure(figure, page="a4-landscape", margin=15)
print(*drawing.save(sys.argv[1] if len(sys.argv) > 1 else "chart.svg").files)
