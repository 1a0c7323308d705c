"""Koch's snowflake, by a turtle. The pen follows each step as it is taken.

    python3 snowflake.py [DEVICE]
"""

import sys

import plotd

SIDE = 135


def koch(turtle: plotd.Turtle, length: float, depth: int) -> None:
    if depth == 0:
        turtle.forward(length)
        return
    for turn in (60, -120, 60, 0):
        koch(turtle, length / 3, depth - 1)
        turtle.left(turn)


with plotd.connect() as client, client.job(*sys.argv[1:2], page="180x180", live=True) as job:
    turtle = plotd.Turtle(job)
    turtle.penup()
    turtle.goto(-SIDE / 2, SIDE / 12**0.5)
    turtle.pendown()
    for _ in range(3):
        koch(turtle, SIDE, 4)
        turtle.right(120)
print(*job.report.files)
