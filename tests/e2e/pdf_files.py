"""Writes small PDF files object by object, and reads back what plotctl draws of them."""

import json
from pathlib import Path

from harness import run
from readback import svg_strokes

PT = 72 / 25.4
# A page of 100 x 100 mm, and the start of content whose unit is a millimetre.
PAGE = f"/MediaBox[0 0 {100 * PT} {100 * PT}]"
MM = f"{PT} 0 0 {PT} 0 0 cm "


def stream(keys, data):
    return f"<<{keys}/Length {len(data)}>>\nstream\n{data}\nendstream"


def form(content, keys=""):
    return stream(f"/Subtype/Form/BBox[0 0 100 100]{keys}", content)


def write_pdf(content, page=PAGE, resources="", objects=(), catalog="", name="a.pdf"):
    """The first of `objects` has the number 5."""
    bodies = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        f"<</Type/Page/Parent 2 0 R/Contents 4 0 R{page}/Resources<<{resources}>>>>",
        stream("", content),
        *objects,
    ]
    text, table = "%PDF-1.7\n", f"xref\n0 {len(bodies) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    end = f"trailer<</Size {len(bodies) + 1}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"
    Path(name).write_bytes((text + table + end).encode("latin-1"))
    return name


def convert(name, *options):
    return json.loads(run("plotctl", "convert", name, "out.svg", "--json", *options).stdout)


def refusal(name, *options, **how):
    return run("plotctl", "convert", name, "out.svg", *options, status=1, **how).stderr


def page_of(report):
    return [float(side) for side in report["page"].split("x")]


def ink_box():
    """Of the last conversion: left, top, right and bottom."""
    xs, ys = zip(*(point for stroke in svg_strokes("out.svg") for point in stroke))
    return [min(xs), min(ys), max(xs), max(ys)]
