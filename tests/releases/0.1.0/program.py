"""A program written against the Python package of release 0.1.0."""

import plotd

with plotd.connect() as client:
    with client.job("svg", page="100x100", name="Python", hatch_spacing=2, wait=True) as job:
        job.pen(2, "#ff0000", 0.5)
        job.move(-10, 10)
        job.draw(40, 10)
        job.quadratic((50, 20), (40, 30))
        job.cubic((30, 30), (20, 40), (10, 30))
        job.close()
        job.arc((50, 50), 10, 0)
        job.text((10, 90), "A")
        with job.saved(), job.clip():
            job.circle(80, 80, 8)
        with job.fill():
            job.polyline([(70, 70), (90, 70), (90, 90)])
        job.unclip()
        job.sync()
        job.perspective(60, 1, 9)
        job.look_at((0, 0, 4))
        job.mesh(1, [(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 2)])
        job.instance(1)
    report = job.report
    print(report.state, report.name, report.strokes, report.fills, f"{report.drawn_mm:.3f}")
    print(client.show(job.number) == report, [r.state for r in client.watch(job.number)])
    print(client.reprint(job.number, "null", dry_run=True).strokes)
    print(client.devices()[0].name, client.status().open_jobs, client.jobs()[-1].is_over)
    for refused in (lambda: client.resume(job.number, 1, True), lambda: client.home("svg", True)):
        try:
            refused()
        except plotd.DaemonError as error:
            print("refused", isinstance(error, plotd.PlotdError))
