"""What is installed works by itself."""

import os
import shutil
import sys

from harness import BIN, ROOT, fields, run
from readback import hpgl_strokes, svg_strokes

OUTSIDE = """cmake_minimum_required(VERSION 3.25)
project(outside CXX)
find_package(plotd REQUIRED)
add_executable(outside first_picture.cpp)
target_link_libraries(outside plotd::client)
"""


def convert_with(prefix, folder):
    """Fonts and profiles are needed, and plotctl must find the plotd beside it."""
    (folder / "a.plot").write_text('move 20 20\ndraw 90 20\ntext 20 60 "L"\n')
    arguments = ["convert", "a.plot", "a.hpgl", "--set", "model=hp7475a"]
    run(prefix / "bin" / "plotctl", *arguments, env={"HOME": str(folder)})
    assert len(hpgl_strokes(folder / "a.hpgl")) >= 2


def test_a_prefix_that_was_moved_serves_cmake_and_pip(daemon, folder):
    run("cmake", "--install", BIN.parent, "--prefix", folder / "first")
    prefix = (folder / "first").rename(folder / "prefix")
    for path in prefix.glob("lib*/**/*.cmake"):
        assert str(ROOT) not in path.read_text()
    convert_with(prefix, folder)
    where = dict(os.environ, PLOTD_SOCKET=str(daemon.socket))

    (folder / "CMakeLists.txt").write_text(OUTSIDE)
    shutil.copy(ROOT / "clients" / "examples" / "first_picture.cpp", folder)
    run("cmake", "-G", "Ninja", "-B", "made", f"-DCMAKE_PREFIX_PATH={prefix}", timeout=900)
    run("cmake", "--build", "made", timeout=900)
    run(folder / "made" / "outside", env=where)
    assert svg_strokes(fields(daemon.talk("show 1\n")[0])["files"][0])

    run(sys.executable, "-m", "venv", "--system-site-packages", "venv", timeout=900)
    python = folder / "venv" / "bin" / "python"
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--disable-pip-version-check"]
    run(python, "-m", "pip", "install", *offline, prefix / "share/plotd/python", timeout=900)
    drawn = run(python, prefix / "share/plotd/python/examples/surface.py", env=where)
    assert len(svg_strokes(drawn.stdout.strip())) > 100


def test_the_debian_package_is_whole(folder):
    run("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", folder, timeout=900)
    (package,) = folder.glob("plotd_*.deb")
    assert "libsqlite3" in run("dpkg-deb", "--field", package, "Depends").stdout
    run("dpkg-deb", "--extract", package, "root")
    usr = folder / "root" / "usr"
    convert_with(usr, folder)
    run(usr / "bin" / "plotd", "--check", "--config", usr / "share/plotd/plotd.toml")
    run("bash", "-n", usr / "share/bash-completion/completions/plotctl")
    for name in ("lib/systemd/system/plotd.service", "share/plotd/plotd.proto"):
        assert (usr / name).exists()
    assert len(list(usr.glob("share/man/man1/plot*.1"))) == 2
