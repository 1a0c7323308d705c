"""A program written against what release 0.2.0 added to the Python package."""

import numpy as np
from matplotlib.figure import Figure
from shapely.geometry import box

import plotd


def tell(report):
    print(report.state, report.page, report.strokes, report.fills, f"{report.drawn_mm:.3f}")


drawing = plotd.Drawing(page=(100, 80))
drawing.rect((5, 5), (90, 70))
drawing.pen(2, "red", 0.5, label="data", passes=2)
drawing.polyline(np.array([10 + 10j, 20 + 10j, np.nan, 20 + 20j, 30 + 20j]))
drawing.polygon([[(40, 10), (50, 10), (50, 20)], [(60, 10), (70, 10), (70, 20)]])
drawing.ellipse(20, 40, 10, 5)
drawing.dot(50, 40)
drawing.scissor(0, 0, 75, 80)
with drawing.fill(hatch=True, spacing=2):
    drawing.polyline(box(60, 30, 80, 50))
drawing.scissor()
turtle = plotd.Turtle(drawing)
turtle.pencolor("purple")
for _ in range(3):
    turtle.forward(10)
    turtle.right(120)
print(drawing.size)
tell(drawing.save("first.svg"))
tell(plotd.Drawing.from_file("first.svg").save("first.hpgl", optimize=True, model="hp7475a"))

figure = Figure(figsize=(2, 1))
axes = figure.add_axes((0, 0, 1, 1), xlim=(0, 2), ylim=(0, 2))
axes.set_axis_off()
axes.plot([0.5, 1, 1.5], [0.5, 1.5, 0.5])
tell(plotd.plot_figure(figure, "svg", wait=True))

sheet = plotd.Drawing(page="a5")
sheet.add_file("first.svg")
sheet.add_figure(figure, area=(10, 100, 100, 50))
report = sheet.plot("svg", wait=True, mirror=True, pen_speed={2: 15})
tell(report)
print([(pen.number, pen.colour, pen.strokes) for pen in report.pens], report.pen_changes)

with plotd.connect() as client:
    print(client.add("extra", "raster:/proc/self/cwd/out", default=True).default)
    settings = client.set("extra", dpi=300).settings
    print([(each.value, each.source, each.live) for each in settings if each.key == "dpi"])
    client.remove("extra")
    client.reload()
    print(client.console().startswith("http://"), b"data" in client.fetch(report.job))
    for refused in (lambda: client.motors_off("svg"), lambda: drawing.circle(1, 1, "wide")):
        try:
            refused()
        except plotd.DaemonError as error:
            print("refused", isinstance(error, plotd.ArgumentError))
