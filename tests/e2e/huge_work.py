"""Small files that ask for huge work, each as (file name, text)."""

import math


def svg(body, start=""):
    return "in.svg", (
        f"{start}<svg xmlns='http://www.w3.org/2000/svg' width='200mm' height='200mm' "
        f"viewBox='0 0 200 200'>{body}</svg>"
    )


def star_corners(count):
    """Each edge skips nearly half of the corners, so it crosses all the other edges."""
    angles = (i * (count // 2) * math.tau / count for i in range(count))
    return [(round(100 + 90 * math.cos(a), 3), round(100 + 90 * math.sin(a), 3)) for a in angles]


def star(count, attributes=""):
    points = " ".join(f"{x},{y}" for x, y in star_corners(count))
    return f"<polygon points='{points}' fill-rule='evenodd' clip-rule='evenodd' {attributes}/>"


def pyramid(shape, levels):
    """Draws the shape ten times as often with each level."""
    groups = "".join(
        f"<g id='g{i + 1}'>" + f"<use href='#g{i}'/>" * 10 + "</g>" for i in range(levels)
    )
    return f"<defs><g id='g0'>{shape}</g>{groups}</defs><use href='#g{levels}'/>"


def texts_on_a_path(texts, arcs):
    path = "M10 100" + "a.09 .09 0 0 1 .18 0" * arcs
    return svg(
        f"<defs><path id='p' d='{path}'/></defs><g font-size='3'>"
        + "<text><textPath href='#p' startOffset='9'>l</textPath></text>" * texts
        + "</g>"
    )


def nested_masks(count):
    square = "<rect width='99' height='99' fill='#fff' {}/>"
    masks = "".join(
        f"<mask id='m{i + 1}'>" + square.format(f"mask='url(#m{i})'") * 3 + "</mask>"
        for i in range(count)
    )
    return svg(
        f"<mask id='m0'>{square.format('')}</mask>{masks}"
        f"<rect width='50' height='50' mask='url(#m{count})'/>"
    )


def nested_subroutines():
    return "in.nc", "G0 X0 Y0\nM98 P1 L1000\nM30\nO1\nM98 P2 L1000\nM99\nO2\nG2 I900\nM99\n"


def polygon_buffer(command):
    return "in.hpgl", "IN;SP1;PA4000,4000;PM0;" + "CI3000;" * 500 + "PM2;" + f"{command};" * 2000


def array_of_circles():
    tags = "0 SECTION 2 BLOCKS 0 BLOCK 2 b 0 CIRCLE 40 20000 0 ENDBLK 0 ENDSEC "
    tags += "0 SECTION 2 ENTITIES 0 INSERT 2 b 70 1000 71 1000 44 1 45 1 0 ENDSEC 0 EOF"
    return "in.dxf", "\n".join(tags.split())


def stacked_circles(count):
    circles = (
        f"<circle cx='{100 + 9 * math.cos(i):.3f}' cy='{100 + 9 * math.sin(i):.3f}' r='60'/>"
        for i in range(count)
    )
    return svg(f"<g fill='red' stroke='black'>{''.join(circles)}</g>")


DISC = "<circle cx='100' cy='100' r='90'/>"
LINE = "<path d='M9 9L190 190' stroke='black'/>"
COMB = "<path d='M0 0" + "v200h.1v-200h.1" * 1000 + "'/>"

# Each with the options under which it is costly.
OTHER_TRICKS = {
    "copies of curves": (svg(pyramid(DISC, 6)), []),
    "copies of a long path": (svg(pyramid(COMB, 5)), []),
    "copies of text": (svg(pyramid(f"<text y='9' font-size='.1'>{'word ' * 400}</text>", 5)), []),
    "copies that are fitted": (svg(f"<g stroke='red'>{pyramid(COMB, 4)}</g>"), ["--fit"]),
    "copies that are optimised": (svg(pyramid(DISC, 5)), ["--optimize"]),
    "copies that are hatched": (
        svg(pyramid(DISC, 4)),
        ["--fill=hatch", "--set=hatch-spacing=0.01", "--set=occlude=off"],
    ),
    "hatching that is clipped": (
        svg(f"<clipPath id='c'>{COMB}</clipPath><g clip-path='url(#c)'>{DISC * 100}</g>"),
        ["--fill=hatch"],
    ),
    "lines through a comb": (
        svg(f"<clipPath id='c'>{COMB}</clipPath><g clip-path='url(#c)'>{pyramid(LINE, 5)}</g>"),
        [],
    ),
    "a clip path for each copy": (
        svg(
            f"<clipPath id='c'>{DISC * 300}</clipPath>"
            + pyramid(f"<g clip-path='url(#c)'>{LINE}</g>", 4)
        ),
        [],
    ),
    "a nonzero star": (svg(pyramid(star(1001).replace("evenodd", "nonzero"), 3)), []),
    "tiles": (
        svg(
            "<pattern id='p' width='.01' height='.01' patternUnits='userSpaceOnUse'>"
            "<circle r='.004'/></pattern><rect width='200' height='200' fill='url(#p)'/>"
        ),
        [],
    ),
    "patterns in patterns": (
        svg(
            "".join(
                f"<pattern id='p{i}' width='.1' height='.1'>"
                f"<rect width='9' height='9' fill='url(#p{i + 1}) red'/></pattern>"
                for i in range(9)
            )
            + "<rect width='200' height='200' fill='url(#p0)'/>"
        ),
        [],
    ),
    "markers on markers": (
        svg(
            "".join(
                f"<marker id='m{i}'>"
                f"<path d='M0 0{'h1' * 30}' marker-mid='url(#m{i + 1})'/></marker>"
                for i in range(9)
            )
            + "<path d='M0 0h1h1' marker-mid='url(#m0)'/>"
        ),
        [],
    ),
    "dashes": (svg(f"<g stroke-dasharray='.001'>{LINE * 100}</g>"), []),
    "selectors": (
        svg(f"<style>{'a g{x:y}' * 3000}</style>{'<g>' * 900}{'<g/>' * 5000}{'</g>' * 900}"),
        [],
    ),
    "entities": (
        svg(
            "&e9;",
            "<!DOCTYPE svg [<!ENTITY e0 '<g/><g/><g/><g/>'>"
            + "".join(f"<!ENTITY e{i + 1} '{f'&e{i};' * 10}'>" for i in range(9))
            + "]>",
        ),
        [],
    ),
    "curves": (("in.plot", "open page=90000x90000\n" + "circle 45000 45000 30000\n" * 500), []),
    "lines that partly cover each other": (
        ("in.plot", "open page=900x900\nfill begin spacing=0.01\ncircle 99 99 98\nfill end\n"),
        ["--optimize", "--set=hatch-inset=off"],
    ),
    "passes": (
        ("in.plot", "open page=9000x9000\npen 1 passes=100\n" + "circle 99 99 98\n" * 4000),
        [],
    ),
    "instances": (
        (
            "in.plot",
            "mesh 1\n"
            + "".join(f"points 1 {i % 97} {i % 89} {i % 2}\n" for i in range(500))
            + "".join(f"face 1 {i} {(i * 7 + 1) % 500} {(i * 7 + 2) % 500}\n" for i in range(500))
            + "instance 1 style=hatched\n" * 2000,
        ),
        [],
    ),
}
