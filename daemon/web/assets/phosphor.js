// What a scope shows of a sweep: the slower the beam, the brighter its trace.

const LEVELS = 6;

// `samples` are X, Y and brightness in turn.
export function drawSweep(canvas, samples) {
  const context = canvas.getContext("2d");
  const half = canvas.width / 2;
  const count = samples.length / 3;
  const traces = Array.from({ length: LEVELS }, () => new Path2D());
  for (let i = 0; i < count; i++) {
    const [from, to] = [3 * i, 3 * ((i + 1) % count)];
    const step = Math.hypot(samples[to] - samples[from], samples[to + 1] - samples[from + 1]);
    const light = Math.min(samples[from + 2], samples[to + 2]) * (1 - Math.exp(-25 / (count * step + 1e-9)));
    if (light > 0) {
      const trace = traces[Math.min(LEVELS - 1, Math.floor(light * LEVELS))];
      trace.moveTo(half * (1 + 0.94 * samples[from]), half * (1 - 0.94 * samples[from + 1]));
      trace.lineTo(half * (1 + 0.94 * samples[to]) + 0.01, half * (1 - 0.94 * samples[to + 1]));
    }
  }

  context.reset();
  context.strokeStyle = "#12301f";
  for (let i = 0; i <= 8; i++) {
    const at = half * (0.06 + 0.235 * i);
    context.strokeRect(at, 0.06 * half, 0, 1.88 * half);
    context.strokeRect(0.06 * half, at, 1.88 * half, 0);
  }
  Object.assign(context, { lineCap: "round", globalCompositeOperation: "lighter" });
  for (const [lineWidth, strokeStyle, strength] of [
    [10, "#12c44a", 0.14],
    [4, "#1fe060", 0.45],
    [1.5, "#b5ffcb", 0.9],
  ]) {
    traces.forEach((trace, level) => {
      Object.assign(context, { lineWidth, strokeStyle, globalAlpha: (strength * (level + 0.6)) / LEVELS });
      context.stroke(trace);
    });
  }
}
