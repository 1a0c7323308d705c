"""Compares the ink with the drawing. Both are in millimetres on the bed."""

import numpy

TOLERANCE = 0.05
SPACING = 0.01


def points_along(strokes):
    """As complex numbers, so close together that they can stand for the lines."""
    ends = [[complex(*point) for point in stroke] for stroke in strokes]
    return numpy.concatenate(
        [
            numpy.linspace(a, b, int(abs(b - a) / SPACING) + 2)
            for stroke in ends
            for a, b in zip(stroke, stroke[1:])
        ]
    )


def far_from(others, points):
    """The first few of `points` that are not within the tolerance of any of `others`."""
    others = numpy.sort(others)  # by x, so that only a narrow strip need be searched
    lefts = numpy.searchsorted(others.real, points.real - TOLERANCE)
    rights = numpy.searchsorted(others.real, points.real + TOLERANCE, "right")
    return [
        (round(point.real, 3), round(point.imag, 3))
        for point, left, right in zip(points, lefts, rights)
        if not (abs(others[left:right] - point) <= TOLERANCE).any()
    ][:3]


def stray_ink(ink, strokes):
    return far_from(points_along(strokes), numpy.array([complex(*point) for point in ink]))


def missing_ink(ink, strokes):
    return far_from(numpy.array([complex(*point) for point in ink]), points_along(strokes))
