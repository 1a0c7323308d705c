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
  if (page === "unknown") return "size unknown";
  return `${sides(page).map(Math.round).join(" × ")} mm`;
}

export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
}
