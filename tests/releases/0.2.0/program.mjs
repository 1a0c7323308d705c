// A program written against the JavaScript module of release 0.2.0.

import { connect, PlotdError } from "plotd";

const client = await connect(process.argv[2]);
const job = await client.job("svg", { page: "100x100", name: "JavaScript", hatchSpacing: 2 });
job.pen(2, { colour: [255, 0, 0], width: 0.5 }).move(-10, 10).draw(40, 10);
job.quadratic(50, 20, 40, 30).cubic(30, 30, 20, 40, 10, 30).close();
job.line(1, 1, 9, 1).dot(5, 5).rect(60, 10, 20, 10).text(10, 90, "A", { size: 8 });
job.polyline([[1, 50], { x: 9, y: 50 }]).polygon([[70, 70], [90, 70], [90, 90]]);
job.push().translate(50, 50).rotate(30).scale(2).circle(0, 0, 5).pop();
job.ellipse(20, 70, 8, 4, 15).arc(50, 80, 5, 0, 90).command("circle 80 40 3");
await job.ready();
await job.sync();
const report = await job.end({ wait: true });
console.log(report.state, report.name, report.strokes, report.drawn_mm, report.files.length);
console.log(job.isOpen, job.backlog, (await client.show(job.number)).state);

const dropped = await client.job("null", { live: true });
await dropped.frame(1).cancel();
console.log((await client.jobs()).map(({ state }) => state).join());
console.log((await client.devices())[0].name, (await client.request("status")).open_jobs);
await client.show(99).catch((error) => console.log("refused", error instanceof PlotdError));
client.close();
