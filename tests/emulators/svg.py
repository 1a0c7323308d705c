"""A picture of a machine's track, as someone standing at the plotter would see it."""

COLOURS = ("black", "red", "green", "blue", "purple", "teal", "orange", "brown")


def track_as_svg(machine):
    width, height = machine.size
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm"'
        f' viewBox="0 0 {width:g} {height:g}">',
        f'<rect width="{width:g}" height="{height:g}" fill="white"/>',
        '<g fill="none" stroke-width="0.3" stroke-linecap="round" stroke-linejoin="round">',
    ]
    for stroke, pen in zip(machine.track, machine.track_pens):
        points = " ".join(
            f"{x:.3f},{height - y if machine.Y_IS_UP else y:.3f}"
            for x, y in (stroke if len(stroke) > 1 else stroke * 2)
        )
        lines.append(f'<polyline stroke="{COLOURS[(pen - 1) % len(COLOURS)]}" points="{points}"/>')
    return "\n".join([*lines, "</g>", "</svg>", ""])
