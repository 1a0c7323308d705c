"""Ordinary drawings on which a careless algorithm takes quadratic time.

Each gives the lines of the text protocol for a size n, on a page of 300 × 300 mm.
"""

import math
import random

WHITE = "fill begin colour=#fff\n"


def polyline(points):
    return "".join(
        f"{'draw' if i else 'move'} {x:.6f} {y:.6f}\n" for i, (x, y) in enumerate(points)
    )


def polar(radius, turns):
    angle = 2 * math.pi * turns
    return 150 + radius * math.cos(angle), 150 + radius * math.sin(angle)


def radii(n):
    """From the largest to the smallest."""
    return [140 * (n - i) / n for i in range(n)]


def outlined(shape):
    return f"{WHITE}{shape}fill end\n{shape}close\n"


def stipple(n):
    chance = random.Random(1)
    yield "fill begin nonzero\n"
    for _ in range(n):
        yield f"circle {chance.uniform(5, 295):.3f} {chance.uniform(5, 295):.3f} 0.8\n"
    yield "fill end\n"


def concentric_rings(n):
    yield "fill begin\n"
    yield from (f"circle 150 150 {radius}\n" for radius in radii(n))
    yield "fill end\n"


def lissajous(n):
    times = (0.005 * i for i in range(n + 1))
    yield polyline((150 + 140 * math.sin(3 * t), 150 + 140 * math.cos(2 * t)) for t in times)


def repeated_circle(n):
    yield "circle 150 150 90\n" * n


def spokes_twice(n):
    yield from (polyline([(150, 150), polar(140, i / n * 2)]) for i in range(n))


def speck_in_a_frame(n):
    chance = random.Random(1)
    yield polyline([(1, 1), (299, 1), (299, 299), (1, 299), (1, 1)])
    side = math.sqrt(n) / 20
    for _ in range(n):
        x, y = chance.uniform(150, 150 + side), chance.uniform(150, 150 + side)
        yield polyline([(x, y), (x + chance.uniform(-0.2, 0.2), y + 0.1)])


def concentric_diamonds(n):
    yield "fill begin angle=20\n"
    yield from (polyline(polar(radius, i / 4) for i in range(4)) for radius in radii(n))
    yield "fill end\n"


def concentric_discs(n):
    return (outlined(f"circle 150 150 {radius}\n") for radius in radii(n))


def hatched_discs(n):
    for radius in radii(n):
        yield f"fill begin spacing=2\ncircle 150 150 {radius}\nfill end\n"


def piled_discs(n):
    return (outlined(f"circle {140 + 5 * i / n} {140 + 3 * i / n} 90\n") for i in range(n))


def piled_coloured_discs(n):
    for i in range(n):
        disc = f"circle {140 + 50 * i / n} {140 + 30 * i / n} 90\n"
        yield f"fill begin edges=all colour={'#ff0000' if i % 2 else '#0000ff'}\n{disc}fill end\n"


def nested_stars(n):
    for radius in radii(n):
        yield outlined(polyline(polar(radius / (1 + i % 2), i / 14) for i in range(14)))


def repeated_disc(n):
    return [outlined("circle 150 150 90\n")] * n


def pie(n):
    for i in range(n):
        yield outlined(polyline([(150, 150), polar(140, i / n), polar(140, (i + 1) / n)]))


def slats(n):
    for i in range(n):
        left, right = 5 + 140 * i / n, 5 + 140 * (i + 0.6) / n
        yield polyline([(left, 5), (right, 5), (right + 150, 295), (left + 150, 295)])


def occluding_slats(n):
    return map(outlined, slats(n))


def ridges(n):
    for i in range(n):
        base = 60 + 220 * i / n
        hills = ((x, base - 25 * (1 + math.sin(x / 23 + 4 * i / n))) for x in range(10, 291, 2))
        line = polyline(hills)
        yield f"{WHITE}{line}draw 290 290\ndraw 10 290\nfill end\n{line}"


def dashes(n):
    chance = random.Random(1)
    for _ in range(n):
        x, y = chance.uniform(5, 290), chance.uniform(5, 290)
        yield polyline([(x, y), (x + 10_000 / n, y + 5_000 / n)])


def dashes_in_rings(n):
    yield "clip begin\n"
    yield from (f"circle 150 150 {radius}\n" for radius in radii(n))
    yield "clip end\n"
    yield from dashes(100 * n)


def dashes_in_slats(n):
    yield from (f"clip begin\n{slat}clip end\n" for slat in slats(n))
    yield f"clip union {n}\n"
    yield from dashes(100 * n)


def nested_clips(n):
    for radius in radii(n):
        yield f"clip begin\ncircle 150 150 {radius}\nclip end\ncircle 150 150 {0.9 * radius}\n"


def solid(points, faces):
    yield "mesh 1\n"
    yield from (f"points 1 {x} {y} {z}\n" for x, y, z in points)
    yield from (f"face 1 {' '.join(map(str, face))}\n" for face in faces)
    yield "projection perspective 40 1 30\nlookat 2 3 4 0 0 0\n"


def rim(n, height):
    angles = (2 * math.pi * i / n for i in range(n))
    return [(math.cos(angle), height, math.sin(angle)) for angle in angles]


def cone_sides(n):
    return [(n, (i + 1) % n, i) for i in range(n)]


def cone(n):
    yield from solid(rim(n, -1) + [(0, 1, 0)], cone_sides(n))
    yield "instance 1\n"


def closed_cone(n):
    base = [(n + 1, i, (i + 1) % n) for i in range(n)]
    yield from solid(rim(n, -1) + [(0, 1, 0), (0, -1, 0)], cone_sides(n) + base)
    yield "instance 1\n"


def cylinder(n):
    sides = [(i, n + i, n + (i + 1) % n, (i + 1) % n) for i in range(n)]
    yield from solid(rim(n, -1) + rim(n, 1), sides + [range(n), range(2 * n - 1, n - 1, -1)])
    yield "instance 1\n"


def repeated_solid(n):
    yield from solid(rim(12, -1) + [(0, 1, 0)], cone_sides(12))
    yield "instance 1\n" * n


def rays(n, length):
    chance = random.Random(1)
    for _ in range(n):
        start = chance.uniform(5, 295), chance.uniform(5, 295)
        yield polyline([start, polar(length, chance.random())])


def torus(rings, sides):
    """Rippled, with two triangles for each point."""
    points, faces = [], []
    for i in range(rings):
        for j in range(sides):
            around, tube = 2 * math.pi * i / rings, 2 * math.pi * j / sides
            radius = 0.4 + 0.1 * math.sin(9 * around + 3 * tube)
            reach = 0.9 + radius * math.cos(tube)
            points.append(
                (reach * math.cos(around), radius * math.sin(tube), reach * math.sin(around))
            )
            a, b, c, d = (
                (i + di) % rings * sides + (j + dj) % sides
                for di, dj in [(0, 0), (0, 1), (1, 1), (1, 0)]
            )
            faces += [(a, b, c), (a, c, d)]
    yield from solid(points, faces)
    yield "instance 1\n"


def occluded_items(n):
    """Each is a short line and a small white triangle."""
    chance = random.Random(1)
    for _ in range(n):
        x, y = chance.uniform(5, 295), chance.uniform(5, 295)
        line = [(x, y), (x + chance.uniform(-2, 2), y + 1)]
        yield f"{polyline(line)}{WHITE}{polyline(line + [(x, y + 1)])}fill end\n"
