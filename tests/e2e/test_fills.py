"""Fills, clip regions and occlusion on each kind of back end."""

import io
import math

import numpy as np
import pytest
from beams import distances
from harness import fields, poll_until, run, script_of
from PIL import Image
from readback import hpgl_strokes, length, svg_strokes

EXACT = ["dpi=25.4", "antialias=off"]


def box(left, top, right, bottom):
    return script_of([[(left, top), (right, top), (right, bottom), (left, bottom)]])


def fill(rings, options=""):
    return f"fill begin {options}\n{rings}fill end\n"


def convert(folder, script, ending, *options, page="100x100", status=0):
    (folder / "in.plot").write_text(f"open page={page}\n{script}")
    settings = [f"--set={option}" for option in options]
    result = run("plotctl", "convert", "in.plot", f"out.{ending}", *settings, status=status)
    return folder / f"out.{ending}" if status == 0 else result.stderr


def pixels(folder, script, *options, **page):
    return np.asarray(Image.open(convert(folder, script, "png", *options, **page))).astype(int)


def floor_scene():
    floor = "".join(
        f"vertex {x / 2} {z / 2}\n{'draw' if i else 'move'} {x} 0 {z}\n"
        for i, (x, z) in enumerate([(-5000, 50), (5000, 50), (5000, -5000), (-5000, -5000)])
    )
    return (
        "texture 1 2 2 202020 f0f0f0 f0f0f0 202020\nprojection perspective 60 0.1 20000\n"
        "lookat 0.3 1.5 0.2 1.3 1.2 -3.8\n" + fill(floor, "texture=1")
    )


def test_a_floor_from_behind_the_eye_to_the_horizon_matches_ray_casting(folder):
    picture = pixels(folder, floor_scene(), *EXACT, page="400x300")[:, :, 0]
    eye = np.array([0.3, 1.5, 0.2])
    ahead = np.array([1, -0.3, -4]) / math.hypot(1, 0.3, 4)
    right = np.cross(ahead, [0, 1, 0])
    right /= np.linalg.norm(right)
    y, x = (np.mgrid[:300, :400] + 0.5 - [[[150]], [[200]]]) / 150 * math.tan(math.pi / 6)
    rays = ahead + x[..., None] * right - y[..., None] * np.cross(right, ahead)
    reach = -eye[1] / rays[..., 1]
    hits = (eye + reach[..., None] * rays)[..., ::2]
    is_floor = (reach > 0) & (np.abs(hits) < 5000).all(axis=-1)
    expected = np.where(is_floor, np.where(np.floor(hits).sum(axis=-1) % 2, 0xF0, 0x20), 0xFF)
    is_sure = np.abs(hits - np.round(hits)).min(axis=-1) > 1e-6 * reach**2
    assert (picture == expected)[is_sure | ~is_floor].all()
    assert is_floor.mean() > 0.5 and is_sure[is_floor].mean() > 0.99


def test_vertex_colours_are_mixed_in_space_and_not_on_the_page(folder):
    ramp = (
        "vertex #000000\nmove -1 -1 -1\ndraw -1 1 -1\nvertex #ff0000\ndraw 3 3 -3\ndraw 3 -3 -3\n"
    )
    picture = pixels(folder, "projection frustum -.5 .5 -.5 .5 .5 9\n" + fill(ramp), *EXACT)
    assert picture[50, 50] == pytest.approx([255 * 0.505 / (3 - 1.01), 0, 0], abs=1)


@pytest.mark.parametrize("order", [1, -1])
def test_the_depth_buffer_cuts_faces_that_pierce_each_other(folder, order):
    faces = [
        fill(f"move -1 -1 {-z}\ndraw 1 -1 {z}\ndraw 1 1 {z}\ndraw -1 1 {-z}\n", f"colour={colour}")
        for z, colour in [(0.5, "#ff0000"), (-0.5, "#0000ff")]
    ]
    picture = pixels(folder, "projection identity\n" + "".join(faces[::order]), *EXACT)
    assert (picture[:, :50] == [255, 0, 0]).all() and (picture[:, 50:] == [0, 0, 255]).all()


SCENE = (
    "pen 1 #204080 3\nmove 5 5\ncubic 90 0 0 90 95 95\npen 2 #ff8000\n"
    + fill("circle 50 50 30\ncircle 55 50 12\n")
    + "pen 1\nmove 0 50\ndraw 100 60\nclip begin\ncircle 30 80 15\nclip end\n"
    + f"clip begin\n{box(30, 70, 80, 85)}clip end\nclip union\n"
    + f"clip begin nonzero\n{box(20, 60, 70, 90)}circle 75 80 8\nclip end\n"
    + fill(box(-1e30, -1e30, 1e30, 1e30), "colour=#008040")
)


def test_the_raster_and_the_svg_as_rsvg_draws_it_agree(folder):
    ours = pixels(folder, SCENE, "dpi=101.6")
    png = run("rsvg-convert", "-w", 400, "-b", "white", convert(folder, SCENE, "svg"), text=False)
    theirs = np.asarray(Image.open(io.BytesIO(png.stdout)).convert("RGB"))
    difference = np.abs(ours - theirs).max(axis=2)
    assert difference.mean() < 0.5 and (difference > 64).mean() < 0.001
    assert (ours[320, 200] == [0, 128, 64]).all() and (ours[390, 200] == 255).all()


@pytest.mark.parametrize("antialias", ["on", "off"])
def test_a_pen_has_its_real_width_and_a_mask_cuts_that_too(folder, antialias):
    options = ["dpi=254", f"antialias={antialias}", "background=transparent"]
    line = "pen 1 #000000 4\nmove 20 30\ndraw 50 70\n"
    ink = pixels(folder, line, *options)[:, :, 3].sum() / 255 / 100
    assert ink == pytest.approx(50 * 4 + math.pi * 4, rel=0.01)
    for cut in (
        "scissor 0 0 100 50\n",
        "mask begin\nmove -900 50\ndraw 900 50\ndraw 0 -900\nmask end\n",
    ):
        alpha = pixels(folder, cut + line, *options)[:, :, 3]
        assert alpha[495].any() and not alpha[500:].any()


def test_patterns_and_a_file_for_each_frame(folder):
    script = fill(box(0, 0, 100, 100), "pattern=8000000000000001") + "frame\nframe\n"
    convert(folder, script, "png", *EXACT)
    first, second = (np.asarray(Image.open(f"out-0000{i}.png"))[:8, :8, 0] for i in (1, 2))
    assert np.argwhere(first == 0).tolist() == [[0, 0], [7, 7]] and (second == 255).all()


@pytest.mark.parametrize("kind", ["", "boundary=#000000"])
def test_a_seed_fill_passes_a_diagonal_line_only_if_eight_connected(folder, kind):
    for connect, count in [(4, 99 * 50), (8, 99 * 100)]:
        script = f"move 0 0\ndraw 100 100\npen 2 #ff0000\nseed 80 10 connect={connect} {kind}\n"
        assert (pixels(folder, script, *EXACT) == [255, 0, 0]).all(axis=2).sum() == count


def test_a_seed_fill_of_a_huge_maze_ends_in_memory_of_the_order_of_the_image(start):
    daemon = start("--device", "big=raster:out?dpi=25.4&antialias=off")
    walls = script_of(
        [[(x + 0.5, x % 4 + 0.5), (x + 0.5, 7996.5 + x % 4)] for x in range(1, 8000, 2)]
    )
    walls = walls.replace(" 1.5\n", " 0\n").replace(" 7999.5\n", " 8000\n")
    seeds = "pen 2 #ffffff\nseed 0 0\npen 3 #ff0000\nseed 0 0\nseed 0 0 boundary=#000000\n"
    job = fields(daemon.talk(f"open big page=8000x8000\n{walls}{seeds}end\n")[-1])
    assert daemon.peak_mebibytes() < 1.25 * 8000 * 8000 * 4 / 2**20
    assert sorted(colour for _, colour in Image.open(job["file"]).getcolors()) == [
        (0, 0, 0),
        (255, 0, 0),
    ]


def test_a_plotter_hatches_round_a_hole(folder):
    ring = fill("circle 50 50 40\ncircle 50 50 15\n", "spacing=0.25")
    strokes = hpgl_strokes(convert(folder, ring, "hpgl"), 100)
    assert length(strokes) * 0.25 == pytest.approx(math.pi * (40**2 - 15**2), rel=0.02)
    assert len(svg_strokes(convert(folder, ring, "svg", "hatch=on"))) < 12
    assert distances(np.array([[50, 50]]), [np.array(s) for s in strokes]) > 14.95
    assert max(math.dist(p, (50, 50)) for stroke in strokes for p in stroke) < 40.05


def test_the_spacing_follows_the_pen_and_the_colour(folder):
    def lines(options):
        script = "pen 1 #000000 0.5\n" + fill(box(10, 10, 30, 30), "angle=0 zigzag=off " + options)
        return len(svg_strokes(convert(folder, script, "svg", "hatch=on", "hatch-inset=off")))

    assert [lines(o) for o in ("", "colour=#808080", "cross=on", "spacing=2")] == [40, 20, 80, 10]


def test_the_edges_that_clipping_adds_are_not_drawn(folder):
    cup = script_of(
        [[(10, 10), (10, 200), (90, 200), (90, 10), (70, 10), (70, 150), (30, 150), (30, 10)]]
    )
    strokes = svg_strokes(convert(folder, fill(cup, "angle=80 spacing=9"), "svg", "hatch=on"))
    assert (
        distances(np.array([[35, 100], [50, 100], [65, 100]]), map(np.array, strokes)).min() > 4.9
    )


def test_clip_regions_nest_and_pop(folder):
    script = f"clip begin\n{box(10, 10, 90, 90)}{box(40, 40, 60, 60)}clip end\n"
    script += f"clip begin\n{box(20, 0, 100, 100)}clip end\nmove 0 50\ndraw 100 50\nclip pop\n"
    script += "move 0 10\ndraw 100 10\nclip pop\nmove 0 5\ndraw 100 5\n"
    assert svg_strokes(convert(folder, script, "svg")) == [
        [(20, 50), (40, 50)],
        [(60, 50), (90, 50)],
        [(10, 10), (90, 10)],
        [(0, 5), (100, 5)],
    ]


def test_with_occlusion_a_fill_hides_earlier_strokes_but_not_its_outline(folder):
    outline = box(20, 20, 60, 60) + "close\n"
    script = "move 0 30\ndraw 100 30\n" + outline + fill(outline, "colour=#ffffff")
    script += "move 0 40\ndraw 100 40\n"
    strokes = hpgl_strokes(convert(folder, script, "hpgl", "occlude=on"), 100)
    assert [round(length([stroke])) for stroke in strokes] == [20, 40, 160, 100]


@pytest.mark.parametrize(
    "script, cause",
    [
        (fill(box(0, 0, 9, 9), "spacing=1e-9"), "below the limit of 0.01 mm"),
        ("seed 5 5\n", "only a raster device"),
        ("fill begin\nmove 1 1\n", "not ended"),
        ("fill begin\npen 2\n", "cannot stand inside a fill"),
        ("move 1 1\nfill begin\ndraw 2 2\n", "needs a move"),
        ("fill end\n", "no fill or clip region was begun"),
        ("fill begin texture=3\n", "texture 3 has not been defined"),
        ("texture 1 60000 60000\n", "pass the limit"),
        ("clip pop\n", "the clip stack has 0 regions"),
    ],
)
def test_what_cannot_be_done_is_an_error(folder, script, cause):
    assert cause in convert(folder, script, "hpgl", status=1)


def test_pens_that_are_left_out_still_count_for_the_layout_and_still_hide(folder):
    script = "move 0 0\ndraw 50 50\npen 2\n" + fill(box(10, 10, 20, 20)) + "move 0 5\ndraw 5 5\n"
    first = svg_strokes(convert(folder, script, "svg", "fit=on", "occlude=on", "pens=1"))
    assert first == [[(0, 0), (20, 20)], [(40, 40), (100, 100)]]
    assert [(0, 10), (10, 10)] in svg_strokes(convert(folder, script, "svg", "fit=on", "pens=2"))
    assert pixels(folder, "seed 5 5\n", "pens=2", "allow-empty=on").min() == 255


def test_nothing_is_dropped_silently(daemon):
    script = fill(box(0, 0, 9, 9), "colour=#ffffff") + fill(box(0, 0, 9, 9), "pattern=dots")
    reply = daemon.talk(f"open svg,hpgl,png\n{script}end\n")[-1]
    assert "hpgl: 1 fill too pale to hatch" in reply and "svg: 1 fill with a pattern" in reply
    assert "png:" not in reply
    assert "raster limit" in daemon.talk("open png page=9000x9000\n")[0]


@pytest.mark.parametrize("whole", ["on", "off"])
def test_a_plot_keeps_its_warnings_from_every_pen_until_it_is_done(plotter, whole):
    p = plotter("grbl")
    pale = fill(box(0, 0, 9, 9), "colour=#ffffff")
    with p.daemon.connect() as client:
        job = fields(client.ask(f"open p whole={whole}"))["job"]
        client.send(f"pen 1 axidraw-height=20\nmove 9 9\ndraw 19 9\n{pale}pen 2\nmove 9 19\n")
        if whole == "off":
            poll_until(lambda: p.ctl("show", job)["started"])
        client.ask(f"{pale}draw 19 19\nend")
    p.see_through(job)
    p.restart()
    fills, tuning = p.ctl("show", job)["warnings"]
    assert fills == "p: 2 fills too pale to hatch stayed blank" and "AxiDraw" in tuning


def test_a_machine_hatches_from_the_journal(plotter):
    p = plotter("grbl")
    script = "move 0 15\ndraw 50 15\n" + fill(box(10, 10, 30, 20), "angle=0 spacing=2 zigzag=off")
    assert "state=done" in p.daemon.talk(f"open p occlude=on\n{script}end wait\n")[-1]
    assert length(p.track()) == pytest.approx(30 + 5 * (20 - 0.3), abs=0.1)
