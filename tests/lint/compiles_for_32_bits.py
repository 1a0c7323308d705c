"""Has the compiler for a 32-bit ARM read the programs' sources, with the flags of a native build.

Nothing is linked, so this system's headers serve, and no libraries for ARM need be fetched.
"""

import concurrent.futures
import json
import os
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path

COMPILER = ["arm-linux-gnueabihf-g++", "-fsyntax-only"]
# What CMake adds for that processor.
ARM_FLAGS = "-Wno-psabi -fsigned-char -D_FILE_OFFSET_BITS=64 -DHWY_COMPILE_ONLY_SCALAR"
HEADERS = ["/usr/include", f"/usr/include/{sysconfig.get_config_var('MULTIARCH')}"]


def check(unit):
    flags = shlex.split(unit["command"])[1:] + ARM_FLAGS.split()
    headers = [f"-idirafter{folder}" for folder in HEADERS]
    return subprocess.run([*COMPILER, *flags, *headers], cwd=unit["directory"]).returncode == 0


def main():
    units = json.loads(Path(sys.argv[1]).read_text())
    units = [unit for unit in units if " -o tests/" not in unit["command"]]
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        if not units or not all(list(pool.map(check, units))):
            sys.exit("It does not compile for 32 bits.")
    print(f"All {len(units)} units compile for 32 bits.")


if __name__ == "__main__":
    main()
