// Draws on pen plotters and oscilloscopes through the plotd daemon, from a browser or from Node.
// plotd.d.ts describes each call.

const BATCH_BYTES = 1 << 16;
const READY_BELOW_BYTES = 1 << 20;
const MOST_WAITING_BYTES = 1 << 26;

// The keys that a reply may repeat, with the names of their lists.
const LISTS = { file: "files", device: "devices", warning: "warnings", pen: "pens", stands: "stops" };

// The keys whose values are text, even if they look like numbers.
const TEXTS = ["name", "reason", "note", "key", "value", "values", "server"];

export class PlotdError extends Error {
  constructor(message, job = 0) {
    super(message);
    Object.assign(this, { name: "PlotdError", job });
  }
}

function finite(call, value) {
  if (!Number.isFinite(value)) {
    throw new TypeError(`${call}() needs finite numbers, and got ${String(value)}`);
  }
  return value;
}

// Each number follows a space. Writing them is most of the cost of a call.
function numbers(call, values) {
  let text = "";
  for (const value of values) {
    text += ` ${finite(call, value)}`;
  }
  return text;
}

function oneLine(line) {
  if (/[\r\n]/.test(line)) {
    throw new TypeError("a command is one line");
  }
  return line;
}

function word(what, text) {
  if (!/^[\w.,-]*$/.test(text)) {
    throw new TypeError(`${JSON.stringify(text)} is no ${what}`);
  }
  return text;
}

function settings(options) {
  const text = (value) => (typeof value === "boolean" ? (value ? "on" : "off") : String(value));
  const dashed = (key) => word("option", key).replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return given.map(([key, value]) => ` ${dashed(key)}=${JSON.stringify(text(value))}`).join("");
}

function hex(colour) {
  const isTriple = Array.isArray(colour) && colour.length === 3 && colour.every((part) => part >= 0 && part <= 255);
  if (!isTriple && !/^#([0-9a-f]{3}){1,2}$/i.test(colour)) {
    throw new TypeError(`a colour is "#rrggbb" or [r, g, b] from 0 to 255, not ${JSON.stringify(colour)}`);
  }
  return isTriple ? `#${colour.map((part) => Math.round(part).toString(16).padStart(2, "0")).join("")}` : colour;
}

// "NUMBER KIND DEVICE REMEDY,REMEDY"
function parseStop(brief) {
  const [number, kind, device, remedies] = brief.split(" ");
  return { number: Number(number), kind, device, remedies: remedies.split(",") };
}

function parseRecord(line) {
  const record = {};
  for (const [, key, raw] of line.matchAll(/ (\w+)=("(?:[^"\\]|\\.)*"|\S*)/g)) {
    const isPlain = !TEXTS.includes(key) && !LISTS[key] && /^(true|false|-?[\d.]+(e[+-]?\d+)?)$/.test(raw);
    const value = isPlain || raw.startsWith('"') ? JSON.parse(raw) : raw;
    if (LISTS[key]) {
      (record[LISTS[key]] ??= []).push(value);
    } else {
      record[key] = value;
    }
  }
  const isJobReport = "state" in record && "vertices" in record;
  const stops = record.stops?.map(parseStop) ?? [];
  return isJobReport ? { files: [], devices: [], warnings: [], pens: [], ...record, stops } : record;
}

// The lines before the last are the items of a list, such as "device name=…" for `devices`.
function parseReply(lines) {
  const reply = parseRecord(lines.at(-1));
  for (const line of lines.slice(0, -1)) {
    (reply[`${line.split(" ")[0]}s`] ??= []).push(parseRecord(line));
  }
  return reply;
}

// Batches lines, and gives each request its reply. An error that answers no request goes to `onFault`.
class Connection {
  constructor(socket) {
    Object.assign(this, { socket, batch: "", lines: 0, pending: [], endError: null, onFault: () => {} });
    socket.onmessage = ({ data }) => this.receive(data.trimEnd().split("\n"));
    socket.onclose = () => {
      const wasClosedByUs = Boolean(this.endError);
      this.endError ??= new PlotdError("the connection to plotd was lost");
      this.pending.splice(0).forEach(({ reject }) => reject(this.endError));
      if (!wasClosedByUs) {
        this.onFault(this.endError);
      }
    };
  }

  get backlog() {
    return this.batch.length + this.socket.bufferedAmount;
  }

  send(line) {
    if (this.endError) {
      throw this.endError;
    }
    this.batch += `${line}\n`;
    this.lines++;
    if (this.batch.length >= BATCH_BYTES) {
      this.flush();
    } else {
      this.timer ??= setTimeout(() => this.flush());
    }
  }

  flush() {
    clearTimeout(this.timer);
    this.timer = null;
    if (this.batch && !this.endError) {
      this.socket.send(this.batch);
    }
    this.batch = "";
  }

  ask(line) {
    return new Promise((resolve, reject) => {
      this.send(line);
      this.pending.push({ line: this.lines, resolve, reject });
      this.flush();
    });
  }

  receive(lines) {
    const [, line, job, message] = /^error line=(\d+)(?: job=(\d+))? (.*)/.exec(lines.at(-1)) ?? [];
    if (!line) {
      this.pending.shift()?.resolve(parseReply(lines));
    } else if (this.pending[0]?.line === Number(line)) {
      this.pending.shift().reject(new PlotdError(message, Number(job ?? 0)));
    } else {
      this.onFault(new PlotdError(message, Number(job ?? 0)));
    }
  }

  close() {
    this.flush();
    this.endError ??= new PlotdError("the connection has been closed");
    this.socket.close(1000);
  }
}

class Job {
  #connection;
  #onError;
  #fault = null;
  #ending = null;

  constructor(connection, number, onError) {
    this.#connection = connection;
    this.#onError = onError;
    this.number = number;
    connection.onFault = (fault) => {
      const isFirst = !this.#fault;
      this.#fault ??= fault;
      if (isFirst) {
        this.#onError?.(fault);
      }
    };
  }

  get backlog() {
    return this.#connection.backlog;
  }

  #check() {
    if (this.#fault) {
      throw this.#fault;
    }
  }

  command(line) {
    return this.#send(oneLine(line));
  }

  #send(line) {
    if (this.#ending) {
      throw new PlotdError("the job has ended", this.number);
    }
    this.#check();
    if (this.backlog > MOST_WAITING_BYTES) {
      throw new PlotdError("64 MiB are waiting to be sent; await job.ready() now and then", this.number);
    }
    this.#connection.send(line);
    return this;
  }

  #call(name, values, keyword = name) {
    return this.#send(keyword + numbers(name, values));
  }

  move(...point) {
    return this.#call("move", point);
  }

  draw(...point) {
    return this.#call("draw", point);
  }

  close() {
    return this.#send("close");
  }

  // Its callers check all points first, so that a wrong one leaves no part of the stroke behind.
  #stroke(points) {
    points.forEach((point, i) => this.#send((i === 0 ? "move" : "draw") + point));
    return this;
  }

  polyline(points) {
    const texts = Array.from(points).map((point) => numbers("polyline", point?.length ? point : [point?.x, point?.y]));
    return this.#stroke(texts.length === 1 ? [texts[0], texts[0]] : texts);
  }

  polygon(points) {
    const corners = Array.from(points);
    return corners.length === 0 ? this : this.polyline(corners).close();
  }

  line(x1, y1, x2, y2) {
    return this.#stroke([numbers("line", [x1, y1]), numbers("line", [x2, y2])]);
  }

  dot(x, y) {
    const point = numbers("dot", [x, y]);
    return this.#stroke([point, point]);
  }

  rect(x, y, width, height) {
    [x, y, width, height].forEach((value) => finite("rect", value));
    const [left, top, right, bottom] = [x, y, x + width, y + height].map((side) => numbers("rect", [side]));
    return this.#stroke([left + top, right + top, right + bottom, left + bottom]).close();
  }

  circle(x, y, radius) {
    return this.#call("circle", [x, y, radius]);
  }

  ellipse(x, y, radiusX, radiusY, rotation = 0) {
    return this.#call("ellipse", [x, y, radiusX, radiusY, rotation]);
  }

  arc(x, y, radius, start, sweep) {
    return this.#call("arc", [x, y, radius, start, sweep]);
  }

  quadratic(controlX, controlY, x, y) {
    return this.#call("quadratic", [controlX, controlY, x, y], "quad");
  }

  cubic(firstX, firstY, secondX, secondY, x, y) {
    return this.#call("cubic", [firstX, firstY, secondX, secondY, x, y]);
  }

  text(x, y, text, options = {}) {
    return this.#send(`text${numbers("text", [x, y])} ${JSON.stringify(String(text))}${settings(options)}`);
  }

  pen(number, { color, colour = color, width, ...rest } = {}) {
    const ink = colour === undefined ? "" : ` ${hex(colour)}`;
    const size = width === undefined ? "" : numbers("pen", [width]);
    return this.#send(`pen${numbers("pen", [number])}${ink}${size}${settings(rest)}`);
  }

  translate(...by) {
    return this.#call("translate", by);
  }

  scale(...factors) {
    return this.#call("scale", factors);
  }

  rotate(degrees) {
    return this.#call("rotate", [degrees]);
  }

  push() {
    return this.#send("push");
  }

  pop() {
    return this.#send("pop");
  }

  frame(...seconds) {
    this.#call("frame", seconds);
    this.#connection.flush();
    return this;
  }

  // This polls, because a WebSocket has no event for an emptied buffer.
  async ready() {
    while (this.backlog >= READY_BELOW_BYTES && !this.#fault) {
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    this.#check();
  }

  // After a fault in the drawing, the daemon refuses the request. The fault says more, so it is thrown instead.
  #ask(line) {
    return this.#connection.ask(line).catch((refusal) => Promise.reject(this.#fault ?? refusal));
  }

  async sync() {
    this.#check();
    await this.#ask("sync");
  }

  end({ wait = false } = {}) {
    return this.#end(wait ? "end wait" : "end");
  }

  // Unlike cancel(), this keeps what has been drawn. After a fault the job has failed already.
  async abandon(cause = "") {
    await this.#end(`end${settings({ failure: String(cause) || "its program abandoned it" })}`).catch(() => {});
  }

  #end(line) {
    if (!this.#ending) {
      const outcome = this.#fault ? Promise.reject(this.#fault) : this.#ask(line);
      this.#ending = outcome.finally(() => (this.#onError = null));
    }
    return this.#ending;
  }

  async cancel() {
    await this.#connection.ask(`cancel ${this.number}`);
    await this.end().catch(() => {});
  }

  get isOpen() {
    return !this.#ending && !this.#fault;
  }
}

class Client {
  #connection;
  #job;

  constructor(socket) {
    this.#connection = new Connection(socket);
  }

  async job(device = "", { live = false, onError, ...options } = {}) {
    const line = `open ${word("device", device)}${settings({ whole: !live, ...options })}`;
    if (this.#job?.isOpen) {
      throw new PlotdError("a job is open already; end it first", this.#job.number);
    }
    this.#job = { isOpen: true };
    const { job } = await this.#connection.ask(line).finally(() => (this.#job = null));
    return (this.#job = new Job(this.#connection, job, onError));
  }

  async request(line) {
    if (/^\s*(watch|open|end)\b/i.test(line)) {
      throw new TypeError("request() cannot watch, open or end a job");
    }
    return this.#connection.ask(oneLine(line));
  }

  async devices() {
    return (await this.request("devices")).devices ?? [];
  }

  async jobs() {
    return (await this.request("jobs")).jobs ?? [];
  }

  async show(job) {
    return this.request(`show${numbers("show", [job])}`);
  }

  async resume(job, { stop, remedy, back } = {}) {
    return this.request(`resume${numbers("resume", [job])}${settings({ stop, remedy, back })}`);
  }

  close() {
    this.#connection.close();
  }
}

export async function connect(link, { token } = {}) {
  const given = new URL(link);
  const address = new URL(`${given.pathname.endsWith("/api/draw") ? "" : "api/draw"}`, given);
  address.protocol = given.protocol.replace("http", "ws");
  address.search = new URLSearchParams({ token: token ?? given.searchParams.get("token") ?? "" });
  const Socket = globalThis.WebSocket ?? (await import("./node_socket.js")).NodeSocket;
  const socket = new Socket(address);
  await new Promise((resolve, reject) => {
    socket.onopen = resolve;
    // A browser does not tell a page why it was refused.
    socket.onerror = ({ message = "" }) => {
      const origin = globalThis.location ? `, and that http-origins lists ${location.origin}` : "";
      const advice = `Check that plotd is running, that the link has its token${origin}.`;
      reject(new PlotdError(`cannot draw through ${given.origin}. ${message ? `${message}. ` : ""}${advice}`));
    };
  });
  return new Client(socket);
}
