"""Runs a release's programs against this build's installed libraries. Each gives what it prints."""

import os
import sys

from console_page import Console
from harness import BIN, run
from release_upgrades import upgraded

PROJECT = """cmake_minimum_required(VERSION 3.25)
project(outside CXX)
find_package(plotd {version} REQUIRED)
add_executable(program {source})
target_link_libraries(program plotd::client)
"""


def run_cpp(source, prefix, daemon):
    project = PROJECT.format(version=source.parent.name, source=upgraded(source, daemon.folder))
    (daemon.folder / "CMakeLists.txt").write_text(project)
    run("cmake", "-G", "Ninja", "-B", "made", f"-DCMAKE_PREFIX_PATH={prefix}", timeout=900)
    run("cmake", "--build", "made", timeout=900)
    where = dict(os.environ, PLOTD_SOCKET=str(daemon.socket))
    return run(daemon.folder / "made" / "program", env=where).stdout


def run_python(source, prefix, daemon):
    where = dict(
        os.environ,
        PATH=f"{prefix / 'bin'}:{os.environ['PATH']}",
        PYTHONPATH=str(prefix / "share" / "plotd" / "python"),
        PLOTD_SOCKET=str(daemon.socket),
    )
    return run(sys.executable, "-B", upgraded(source, daemon.folder), env=where).stdout


def run_javascript(source, prefix, daemon):
    (daemon.folder / "node_modules").mkdir()
    (daemon.folder / "node_modules" / "plotd").symlink_to(prefix / "share" / "plotd" / "js")
    return run("node", upgraded(source, daemon.folder), Console(daemon).link).stdout


RUNNERS = {".cpp": run_cpp, ".py": run_python, ".mjs": run_javascript}


def programs_of(release):
    return [path for path in sorted(release.glob("program.*")) if path.suffix in RUNNERS]


def output_of(source, daemon):
    """The daemon's folder must be the current one."""
    prefix = daemon.folder / "prefix"
    run("cmake", "--install", BIN.parent, "--prefix", prefix)
    return RUNNERS[source.suffix](source, prefix, daemon)
