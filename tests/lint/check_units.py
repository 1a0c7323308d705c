"""Runs clang-tidy, or the compiler for a 32-bit ARM, on each unit of a build.

    check_units.py BUILD_FOLDER tidy PROGRAM
    check_units.py BUILD_FOLDER arm

A unit is skipped if it has passed before with the same checker, the same flags, and the same
content in every file that it includes. That record is kept outside the clone, so it serves any.
"""

import concurrent.futures
import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "plotd" / "passed"


def flags_of(unit):
    """Without the compiler and its output."""
    words = shlex.split(unit["command"])[1:]
    output = words.index("-o")
    return words[:output] + words[output + 2:]


class Tidy:
    def __init__(self, program):
        self.program = program
        self.settings = (ROOT / ".clang-tidy").read_text()

    def takes(self, unit):
        return "/plotd_wire.dir/" not in unit["command"]

    def command(self, unit):
        quiet = ["-Wno-error", "-Wno-unknown-warning-option", "-fno-caret-diagnostics"]
        flags = [flag for flag in flags_of(unit) if flag not in ("-c", unit["file"])]
        config = f"--config-file={ROOT / '.clang-tidy'}"
        return [self.program, "--quiet", config, unit["file"], "--", *flags, *quiet]


class Arm:
    """Nothing is linked, so this system's headers serve, and no libraries need be fetched."""

    program = "arm-linux-gnueabihf-g++"
    # What CMake adds for that processor.
    settings = "-Wno-psabi -fsigned-char -D_FILE_OFFSET_BITS=64 -DHWY_COMPILE_ONLY_SCALAR"

    def takes(self, unit):
        return " -o tests/" not in unit["command"]

    def command(self, unit):
        folders = ["/usr/include", f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"]
        headers = [f"-idirafter{folder}" for folder in folders]
        return [self.program, "-fsyntax-only", *flags_of(unit), *self.settings.split(), *headers]


def output_of(command, folder=None):
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def digest(content):
    return hashlib.sha256(content.replace(bytes(ROOT), b"")).hexdigest()


@functools.cache
def digest_of_file(path):
    return digest(bytes(path) + path.read_bytes())


def fingerprint(checker, version, unit):
    compiler = shlex.split(unit["command"])[0]
    rule = output_of([compiler, "-M", *flags_of(unit)], unit["directory"])
    files = shlex.split(rule.replace("\\\n", " "))[1:]
    contents = [digest_of_file(Path(unit["directory"], file)) for file in files]
    return digest(repr([version, checker.settings, checker.command(unit), contents]).encode())


def check(checker, version, unit):
    """Gives "skipped", "passed" or "failed"."""
    mark = PASSED / fingerprint(checker, version, unit)
    if mark.exists():
        return "skipped"
    if subprocess.run(checker.command(unit), cwd=unit["directory"]).returncode != 0:
        return "failed"
    mark.touch()
    return "passed"


def main(build, kind, *program):
    checker = Tidy(*program) if kind == "tidy" else Arm()
    units = filter(checker.takes, json.loads(Path(build, "compile_commands.json").read_text()))
    PASSED.mkdir(parents=True, exist_ok=True)
    each = functools.partial(check, checker, output_of([checker.program, "--version"]))
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(each, units))
    if not results or "failed" in results:
        sys.exit(f"{checker.program} found faults in {results.count('failed')} units.")
    print(f"{checker.program}: {len(results)} units pass; {results.count('passed')} had changed.")


if __name__ == "__main__":
    main(*sys.argv[1:])
