"""Meshes, their styles, hidden lines, and the files that they come in."""

import io
import struct

import numpy as np
import pytest
from beams import distances, distinct_sweeps, wav_samples
from harness import fields, run, sample
from PIL import Image
from readback import length, svg_strokes

CORNERS = [(x, y, z) for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)]
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [triangle for a, b, c, d in QUADS for triangle in [(a, b, c), (a, c, d)]]
CUBE_OBJ = "".join("v %d %d %d\n" % p for p in CORNERS) + "".join(
    "f " + " ".join(f"{i + 1}//1" for i in quad) + "\n" for quad in QUADS
)
CUBE_STL = "solid cube\n%sendsolid cube\n" % "".join(
    "facet normal 0 0 0\nouter loop\n%sendloop\nendfacet\n"
    % "".join("vertex %d %d %d\n" % CORNERS[i] for i in triangle)
    for triangle in TRIANGLES
)
CUBE_BINARY = (
    b"solid".ljust(80)
    + struct.pack("<I", 12)
    + b"".join(
        struct.pack("<12fH", 0, 0, 0, *(c for i in triangle for c in CORNERS[i]), 0)
        for triangle in TRIANGLES
    )
)


def mesh_script(number, points, faces):
    script = f"mesh {number}\n" + "".join(f"points {number} {x} {y} {z}\n" for x, y, z in points)
    return script + "".join(f"face {number} {' '.join(map(str, face))}\n" for face in faces)


def segments(strokes):
    return sorted(sorted(pair) for stroke in strokes for pair in zip(stroke, stroke[1:]))


def convert(folder, name, content, *options, out="out.svg", status=0):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    result = run("plotctl", "convert", name, out, *options, status=status)
    return svg_strokes(out) if status == 0 and out.endswith(".svg") else result.stderr


@pytest.mark.parametrize(
    "options, edges",
    [
        ("", 12),
        ("--hidden-lines", 9),
        ("--cull", 9),
        ("--hidden-lines --ortho", 9),
        ("--hidden-lines --set clipper=skala-bui --set bounds=off --fit", 9),
        ("--style outline --crease 100", 6),
    ],
)
def test_a_cube_seen_from_5_4_7(folder, options, edges):
    strokes = convert(folder, "cube.obj", CUBE_OBJ, "--eye", "5,4,7", *options.split())
    assert len(segments(strokes)) == edges and len(strokes) <= 4
    across = [x for stroke in strokes for x, _ in stroke]
    assert max(across) - min(across) > 150


def test_a_cube_seen_square_on_hides_the_edges_behind_its_own(folder):
    strokes = convert(folder, "cube.obj", CUBE_OBJ, "--eye", "0,9,0", "--ortho", "--hidden-lines")
    assert length(strokes) == pytest.approx(4 * 210 / 1.1, abs=0.01)


@pytest.mark.parametrize(
    "content", [CUBE_STL, CUBE_STL.upper().encode("utf-16"), CUBE_BINARY], ids=len
)
def test_stl_is_welded(folder, content):
    assert len(segments(convert(folder, "cube.stl", content))) == 18
    outline = convert(folder, "cube.stl", content, "--style", "outline")
    assert segments(outline) == segments(convert(folder, "cube.obj", CUBE_OBJ))


@pytest.mark.parametrize(
    "name, content, cause",
    [
        ("a.obj", "v 0 0 0\nf 1 2 3\n", "a.obj:2: there is no point 2"),
        ("a.obj", "v 0 0 0\nf 1 1 3 \\", "there is no point 3"),
        ("a.obj", "v 0 0 0\r\nv 1 x 0\r\n", "a.obj:2: 'x'"),
        ("a.obj", "v 0,5 0,5 1,5\n", "comma"),
        ("a.obj", "v 0 0 0\n", "no faces"),
        ("a.stl", CUBE_STL[:-14], "a.stl:85: it ends before"),
        ("a.stl", CUBE_BINARY[:300], "after 4 of its 12 triangles"),
    ],
    ids=range(7),
)
def test_a_broken_model_is_an_error_with_its_place(folder, name, content, cause):
    assert cause in convert(folder, name, content, status=1)


@pytest.mark.parametrize("mirror", ["scale -1 1 1", "scale -1 -1 -1", "scale 1 1 1"])
@pytest.mark.parametrize("projection", ["perspective 40 1 30", "ortho 3 -3 -3 3 1 30"])
def test_culling_is_right_under_mirroring(folder, mirror, projection):
    scene = (
        mesh_script(1, CORNERS, QUADS) + f"projection {projection}\nlookat 5 4 7 0 0 0\n{mirror}\n"
    )
    culled = convert(folder, "a.plot", scene + "instance 1 cull=on\n")
    assert segments(culled) == segments(
        convert(folder, "a.plot", scene + "instance 1\n", "--hidden-lines")
    )


def test_a_concave_face_hides_only_what_is_behind_it(folder):
    cup = [(10, 10), (10, 90), (90, 90), (90, 10), (70, 10), (70, 70), (30, 70), (30, 10)]
    scene = mesh_script(1, [(x, y, 5) for x, y in cup], [range(8)]) + "instance 1\n"
    strokes = convert(folder, "a.plot", scene + "move 0 50\ndraw 100 50\n", "--hidden-lines")
    assert strokes[1:] == [[(0, 50), (10, 50)], [(30, 50), (70, 50)], [(90, 50), (100, 50)]]


def test_an_outline_follows_a_face_that_folds_along_its_diagonal(folder):
    scene = mesh_script(1, [(10, 10, 0), (50, 0, 0), (90, 10, 0), (50, 90, 0)], [range(4)])
    folded = mesh_script(1, [(50, 0, 0), (10, 40, 0), (50, 90, 0), (30, 40, -40)], [range(4)])
    for script, edges in [(scene, 4), (folded, 5)]:
        assert (
            len(segments(convert(folder, "a.plot", script + "instance 1 style=outline\n"))) == edges
        )


def is_blocked(point, triangles, near):
    """By casting a ray from the eye, at the origin."""
    a, b, c = triangles.transpose(1, 0, 2)
    system = np.stack([np.tile(point, (len(a), 1)), a - b, a - c], axis=2)
    t, u, v = np.linalg.solve(system, a[..., None])[..., 0].T
    return ((u >= 0) & (v >= 0) & (u + v <= 1) & (t < 1 - 1e-9) & (-t * point[2] >= near)).any()


@pytest.mark.parametrize("seed", range(8))
def test_visibility_agrees_with_ray_casting(daemon, seed):
    random = np.random.default_rng(seed)
    triangles = random.uniform([-3, -3, -8], [3, 3, 0], (24, 1, 3)) + random.uniform(
        -2, 2, (24, 3, 3)
    )
    lines = random.uniform([-5, -5, -10], [5, 5, 2], (15, 2, 3))
    script = "open plot page=100x100 hidden-lines=on\nprojection perspective 90 1 50\n"
    script += "".join(
        "move %r %r %r\ndraw %r %r %r\n" % tuple(line.ravel().tolist()) for line in lines
    )
    for half in np.split(triangles, 2):
        script += mesh_script(1, half.reshape(-1, 3), np.arange(36).reshape(-1, 3)) + "instance 1\n"
    (file,) = fields(daemon.talk(script + "end\n")[-1])["files"]
    strokes = [
        np.array([line.split()[-2:] for line in text.splitlines() if line != "end"], float)
        for text in file.read_text().split("move ")[1:]
    ]

    edges = np.concatenate([lines] + [triangles[:, [i, i - 1]] for i in range(3)])
    shares = random.uniform(size=(len(edges), 20, 1))
    points = (edges[:, :1] + shares * (edges[:, 1:] - edges[:, :1])).reshape(-1, 3)
    on_page = 50 + 50 * points[:, :2] / -points[:, 2:] * [1, -1]
    in_view = (points[:, 2] < -1) & (np.abs(on_page - 50) < 50).all(axis=1)
    is_drawn = distances(on_page[in_view], strokes) < 1e-7
    assert is_drawn.tolist() == [not is_blocked(p, triangles, 1) for p in points[in_view]]
    assert 0.05 < is_drawn.mean() < 0.95


def test_shading_is_alike_on_the_raster_in_svg_and_in_hatching(folder):
    view = ["--eye", "5,4,7", "--page", "100x100", "--style"]

    def tones(png, radius):
        grey = np.asarray(Image.open(png).convert("L"), float)
        spots = [
            (round(len(grey) * x), round(len(grey) * y))
            for x, y in [(0.5, 0.22), (0.35, 0.6), (0.7, 0.55)]
        ]
        return [
            grey[y - radius :, x - radius :][: 2 * radius, : 2 * radius].mean() for x, y in spots
        ]

    convert(folder, "cube.obj", CUBE_OBJ, *view, "shaded", out="a.png")
    convert(folder, "cube.obj", CUBE_OBJ, *view, "hatched", out="b.png")
    convert(folder, "cube.obj", CUBE_OBJ, *view, "shaded")
    top, left, right = tones("a.png", 1)
    assert top > left > right
    png = run("rsvg-convert", "-b", "white", "out.svg", text=False).stdout
    assert tones(io.BytesIO(png), 1) == pytest.approx([top, left, right], abs=1)
    top, left, right = tones("b.png", 25)
    assert top >= left > right


def test_a_spinning_model_is_animated(folder):
    convert(folder, "cube.obj", CUBE_OBJ, "--spin", "--hidden-lines", out="a.wav")
    samples = wav_samples("a.wav")
    assert len(samples) == 6 * 48000 and len(distinct_sweeps(samples, 800)) == 360
    assert 0.8 < np.abs(samples).max() < 1


@pytest.mark.parametrize("options", ["", "optimize=on"])
def test_a_hatched_mesh_is_drawn_before_the_pause_that_follows_it(plotter, options):
    p = plotter("grbl")
    square = [(20, 20, 0), (30, 20, 0), (30, 30, 0), (20, 30, 0)]
    mesh = mesh_script(1, square, [(0, 1, 2, 3)]) + "instance 1 style=hatched\n"
    job = p.send(mesh + "pen 1 pause=on\nmove 50 50\ndraw 150 50\n", options)
    (pause,) = p.see_through(job)
    assert pause["wants"] == "operator"
    assert p.look("ink_mm") - pause["ink"] == pytest.approx(100, abs=0.2)
    assert pause["ink"] >= 39.9  # the outline, at least


def test_a_mesh_out_of_view_is_rejected_whole(daemon):
    script = mesh_script(1, CORNERS, QUADS) + "translate -5 0\ninstance 1\nend\n"
    assert fields(daemon.talk("open null\n" + script)[-1])["clipped"] == "1"
    assert fields(daemon.talk("open null bounds=off\n" + script)[-1])["clipped"] == "12"
    assert "mesh 2 has not been defined" in daemon.talk("instance 2\n")[0]
    assert "has 0 points" in daemon.talk("face 1 0 1 2\n")[0]


def test_the_sample_model_has_each_edge_once(folder):
    content = sample("mesh/suzanne.obj").read_bytes()
    edges = segments(convert(folder, "a.obj", content))
    assert 1000 <= len(edges) == len(set(map(tuple, edges))) <= 1005


@pytest.mark.parametrize(
    "angles, same",
    [
        (["--azimuth=0", "--elevation=0"], ["--eye=0,0,9"]),
        (["--azimuth=90", "--elevation=45"], ["--eye=9,9,0"]),
        (["--azimuth=-90", "--elevation=0", "--up=0,0,1"], ["--eye=-9,0,0", "--up=0,0,1"]),
    ],
)
def test_two_angles_place_the_eye(folder, angles, same):
    (folder / "a.obj").write_text("v -1 -2 -3\nv 1 2 1\nv 0 -1 3\nv 1 0 0\nf 1 2 3\nf 1 2 4\n")
    for name, flags in [("a.svg", angles), ("b.svg", same)]:
        run("plotctl", "convert", "a.obj", name, "--ortho", *flags)
    assert svg_strokes(folder / "a.svg") == svg_strokes(folder / "b.svg")
