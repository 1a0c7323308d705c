"""Reads and measures a display's samples, which are rows of X, Y and perhaps Z."""

import numpy as np
from harness import run


def wav_samples(path):
    """As sox reads them."""
    channels = int(run("soxi", "-c", path).stdout)
    data = run("sox", path, "-t", "f32", "-", text=False).stdout
    return np.frombuffer(data, "<f4").reshape(-1, channels)


def volts(strokes, page=(100, 100)):
    return [(np.array(s, float) - np.array(page) / 2) * [2, -2] / max(page) for s in strokes]


def distances(points, strokes):
    """From each point to the nearest of the strokes."""
    best = np.full(len(points), np.inf)
    for stroke in strokes:
        for a, b in zip(stroke, stroke[1:]):
            share = np.clip((points - a) @ (b - a) / max((b - a) @ (b - a), 1e-30), 0, 1)
            best = np.minimum(best, np.linalg.norm(points - a - np.outer(share, b - a), axis=1))
    return best


def distinct_sweeps(samples, length):
    sweeps = samples[: len(samples) // length * length].reshape(-1, length, samples.shape[1])
    return [s for i, s in enumerate(sweeps) if i == 0 or not np.array_equal(s, sweeps[i - 1])]


def find(samples, wanted, tolerance=1e-6):
    """Where `wanted` first stands in `samples`, or None."""
    room = samples[: max(0, len(samples) - len(wanted) + 1)]
    for start in np.flatnonzero(np.abs(room - wanted[0]).max(axis=1, initial=0) <= tolerance):
        if np.abs(samples[start:][: len(wanted)] - wanted).max() <= tolerance:
            return start
    return None
