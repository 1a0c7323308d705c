"""Programs written against a release's libraries print the same with this version's."""

import os
import sys

import pytest

from harness import BIN, ROOT, run

pytestmark = pytest.mark.parametrize(
    "release", sorted((ROOT / "tests" / "releases").glob("[0-9]*")), ids=lambda path: path.name
)

PROJECT = """cmake_minimum_required(VERSION 3.25)
project(outside CXX)
find_package(plotd {version} REQUIRED)
add_executable(program {source})
target_link_libraries(program plotd::client)
"""


@pytest.fixture
def prefix(folder):
    run("cmake", "--install", BIN.parent, "--prefix", folder / "prefix")
    return folder / "prefix"


def test_its_cpp_program_builds_and_prints_the_same(release, prefix, daemon, folder):
    project = PROJECT.format(version=release.name, source=release / "program.cpp")
    (folder / "CMakeLists.txt").write_text(project)
    run("cmake", "-G", "Ninja", "-B", "made", f"-DCMAKE_PREFIX_PATH={prefix}", timeout=900)
    run("cmake", "--build", "made", timeout=900)
    where = dict(os.environ, PLOTD_SOCKET=str(daemon.socket))
    printed = run(folder / "made" / "program", env=where).stdout
    assert printed == (release / "program.cpp.txt").read_text()


def test_its_python_program_prints_the_same(release, prefix, daemon):
    package = str(prefix / "share" / "plotd" / "python")
    where = dict(os.environ, PYTHONPATH=package, PLOTD_SOCKET=str(daemon.socket))
    printed = run(sys.executable, "-B", release / "program.py", env=where).stdout
    assert printed == (release / "program.py.txt").read_text()
