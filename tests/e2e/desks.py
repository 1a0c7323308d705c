"""What the tests of paper, pens and stops have in common."""

from artwork import path, svg_file
from harness import script_of


def stroke(x):
    """It is 20 mm long, and clear of an HP plotter's margins."""
    return [(x, 30), (x, 50)]


def line(x, pen="1"):
    """A drawing of one short stroke. `pen` is what follows that command's name."""
    return f"pen {pen}\n" + script_of([stroke(x)])


def art(x, colour="black"):
    return svg_file(path(stroke(x), colour), name=f"{x}.svg")


def stop_of(p, job):
    """Waits until the job stands or is over, and gives its report as JSON."""
    p.await_stop(job)
    return p.ctl("show", job)


def remedies(report):
    return [remedy["name"] for remedy in report["stops"][0]["remedies"]]


def columns(p):
    """Where each stroke on the paper begins, from the left."""
    return [round(stroke[0][0]) for stroke in p.track()]
