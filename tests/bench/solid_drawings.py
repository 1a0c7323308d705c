"""Drawings with many areas, or with long outlines. Each function gives an SVG file's content."""

import math
import random

WORDS = """Sphinx of black quartz judge my vow Pack my box with five dozen liquor jugs How
quickly daft jumping zebras vex 1984 & 2001 Waltz bad nymph for quick jigs""".split()


def page(body, size=(210, 297)):
    frame = 'width="{0}mm" height="{1}mm" viewBox="0 0 {0} {1}"'.format(*size)
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{body}</svg>'


def lettering(size=8, lines=None):
    """An A4 page of bold text."""
    chance = random.Random(1)
    body = ""
    for line in range(lines or int(277 / (1.2 * size))):
        text = " ".join(chance.choices(WORDS, k=40))[: int(190 / (0.62 * size))]
        body += f'<text x="10" y="{10 + (line + 1) * 1.2 * size:.2f}">{text}</text>'
    return page(f'<g font-family="DejaVu Sans" font-weight="bold" font-size="{size}">{body}</g>')


def thick_strokes(count=12):
    chance = random.Random(2)
    body = ""
    for row in range(count):
        y = 20 + 260 * row / count
        bends = " ".join(f"{x} {y + chance.uniform(-9, 9):.2f}" for x in range(30, 200, 20))
        body += f'<path stroke-width="{chance.uniform(1, 4):.2f}" d="M10 {y:.2f}C{bends}"/>'
    return page(f'<g fill="none" stroke="black" stroke-linecap="round">{body}</g>')


def scattered_discs(count):
    """In three colours. The page grows with their number, so each meets as many others."""
    chance = random.Random(3)
    side = 5 * math.sqrt(count)
    discs = (
        f'<circle cx="{chance.uniform(0, side):.3f}" cy="{chance.uniform(0, side):.3f}" r="2.5" '
        f'fill="{chance.choice(["black", "red", "white"])}"/>'
        for _ in range(count)
    )
    return page("".join(discs), (round(side), round(side)))


def pile_of_discs(count):
    """Each lies on most of the others."""
    discs = (
        f'<circle cx="{80 + 40 * i / count:.4f}" cy="{100 + 20 * math.sin(9 * i / count):.4f}" '
        f'r="{50 - 30 * i / count:.4f}" fill="{"red" if 8 * i // count % 2 else "black"}"/>'
        for i in range(count)
    )
    return page("".join(discs))


def coast(vertices):
    """One island, whose outline gets more detail with more vertices."""
    chance = random.Random(4)
    waves = [(n, chance.uniform(0, 7)) for n in (3, 7, 19, 47, 131, 347, 911, 2477, 6007)]
    points = []
    for i in range(vertices):
        angle = 2 * math.pi * i / vertices
        radius = 75 + sum(25 / n * math.sin(n * angle + at) for n, at in waves if 8 * n < vertices)
        points.append(f"{105 + radius * math.cos(angle):.4f},{148 + radius * math.sin(angle):.4f}")
    return page(f'<polygon points="{" ".join(points)}"/>')
