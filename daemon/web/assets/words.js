// Figures as people read them.

export function length(mm) {
  return mm >= 1000 ? `${(mm / 1000).toFixed(mm >= 1e5 ? 0 : 1)} m` : `${Math.round(mm)} mm`;
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (whole < 60) {
    return `${whole} s`;
  }
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function sides(page) {
  return page.split("x").map(Number);
}

export function paper(page) {
  return page === "unknown" ? "size unknown" : `${sides(page).map(Math.round).join(" × ")} mm`;
}

export const paperOf = (job) => paper(job.page) + (job.turned ? ", turned" : "");

export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
}

export function percent(share) {
  return `${Math.floor(100 * share)}%`;
}

export const tenths = (mm) => Math.round(10 * mm) / 10 + 0;

export function place([x, y]) {
  return [x, y].map((mm) => tenths(mm).toFixed(1)).join(", ") + " mm";
}

export function penName({ number, label, colour }) {
  return label && label !== colour && label !== String(number) ? `Pen ${number}: ${label}` : `Pen ${number}`;
}

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
