"""A campaign of many seeds. It prints each that fails, with its log of actions."""

import argparse
import collections
import functools
import multiprocessing
import os
import sys
import time
import traceback

from .models import model_name
from .sequence import run_sequence


def try_seed(seed, patience):
    try:
        return seed, *run_sequence(seed, patience)
    except Exception as error:  # one seed must not end the campaign
        return seed, type(error).__name__, [f"seed {seed}", traceback.format_exc()]


def main():
    parser = argparse.ArgumentParser("sequences", description=__doc__)
    parser.add_argument("count", type=int, help="the number of seeds")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--patience", type=float, default=20, help="seconds until a job is stuck")
    parser.add_argument("--verbose", action="store_true", help="print the logs of all seeds")
    arguments = parser.parse_args()

    began = time.monotonic()
    seeds = range(arguments.first, arguments.first + arguments.count)
    failed = collections.defaultdict(list)
    with multiprocessing.Pool(arguments.processes) as pool:
        run = functools.partial(try_seed, patience=arguments.patience)
        for seed, failure, log in pool.imap_unordered(run, seeds):
            if failure:
                failed[failure.partition(":")[0], model_name(seed)].append(seed)
            if failure or arguments.verbose:
                print(*log, "", sep="\n", flush=True)
        pool.close()
        pool.join()

    for (kind, model), failing in sorted(failed.items()):
        print(f"{kind} on {model}:", *sorted(failing))
    times = os.times()
    print(
        f"{sum(map(len, failed.values()))} of {len(seeds)} sequences failed, in "
        f"{time.monotonic() - began:.0f} s and {sum(times[2:4]):.0f} s of CPU"
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
