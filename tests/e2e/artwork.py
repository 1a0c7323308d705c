"""Small SVG files for the tests."""

from pathlib import Path

HEAD = (
    '<svg xmlns="http://www.w3.org/2000/svg" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" '
    'width="{0}mm" height="{1}mm" viewBox="0 0 {0} {1}" fill="none" stroke="black">'
)


def svg_file(body, page=(100, 80), name="art.svg"):
    Path(name).write_text(HEAD.format(*page) + body + "</svg>")
    return name


def path(stroke, colour="black"):
    return f'<path stroke="{colour}" d="M{" ".join(f"{x} {y}" for x, y in stroke)}"/>'


def layer(label, body=""):
    return f'<g inkscape:groupmode="layer" inkscape:label="{label}">{body}</g>'


def bar(x):
    return [(x, 10), (x, 30)]


def square(x, y, side):
    return [(x, y), (x + side, y), (x + side, y + side), (x, y + side), (x, y)]
