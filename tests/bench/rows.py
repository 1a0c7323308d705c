"""A row of the benchmark's table, as the C++ part prints it."""


def report(what, value, unit, most=None):
    verdict = ""
    if most is not None:
        verdict = f"≤ {most}: {'met' if value <= most else 'MISSED'}"
    return f"| {what:<72} | {value:>8.2f} {unit:<9} | {verdict:<14} |"
