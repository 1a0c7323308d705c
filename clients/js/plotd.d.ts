// Lengths are millimetres from the page's top left corner, with y down. Angles are degrees, clockwise.

export type Point = ArrayLike<number> | { x: number; y: number };

/** "#rrggbb", or red, green and blue from 0 to 255. */
export type Colour = string | readonly [number, number, number];

/** The protocol's options. A name may be written with dashes or in camel case. */
export type Options = Record<string, string | number | boolean | readonly number[] | undefined>;

export type StopKind =
  | "paper" | "pen" | "refill" | "operator" | "cut" | "incomplete" | "position" | "machine" | "fault";

export type Remedy = "resume" | "fit" | "home" | "corner" | "confirm" | "from-start" | "cancel";

/** Why a job stands on one of its devices, and what can be answered. */
export interface Stop {
  /** No other stop has this number. */
  number: number;
  kind: StopKind;
  device: string;
  remedies: Remedy[];
}

export interface Answer {
  /** The stop that is answered. If that stop is over, the answer is refused. By default, the present one. */
  stop?: number;
  /** By default "resume". */
  remedy?: Remedy;
  /** Millimetres of ink to draw again. */
  back?: number;
}

/** It has the other keys of the protocol's report too. Empty text is left out. */
export interface JobReport {
  job: number;
  state: "open" | "queued" | "plotting" | "paused" | "held" | "done" | "cancelled" | "failed";
  /** Words for people, such as the message of the present stop. A program looks at `stops` instead. */
  reason?: string;
  /** One for each device on which the job is paused or held. The first is the present stop. */
  stops: Stop[];
  /** The number of the present stop, or 0. */
  stop: number;
  /** The kind of the present stop. */
  wants?: StopKind;
  /** The first pen that the present stop asks for, or 0. */
  wanted_pen: number;
  files: string[];
  devices: string[];
  warnings: string[];
  strokes: number;
  drawn_mm: number;
  /** Ink that is lost beyond the reach or off the page. */
  cut_mm: number;
  off_page_mm: number;
  /** The drawing broke off, or has not ended yet. */
  partial: boolean;
  progress: number;
  remaining_s: number;
  [key: string]: unknown;
}

export interface DeviceReport {
  name: string;
  driver: string;
  state: string;
  machine: boolean;
  default: boolean;
  /** Such as "300x218", or "unknown". */
  page: string;
  [key: string]: unknown;
}

export interface JobOptions {
  /** The pen follows as you draw. Otherwise no machine starts before end(). */
  live?: boolean;
  /** Hears at once if the daemon refuses some drawing, or the connection is lost. */
  onError?: (error: PlotdError) => void;
  [option: string]: Options[string] | ((error: PlotdError) => void);
}

/** The daemon has refused something, or has gone. A wrong argument throws a TypeError instead. */
export class PlotdError extends Error {
  /** The job that has failed, or 0. */
  job: number;
}

/** Drawing is sent in batches, ahead of any reply. After a fault, each call throws that fault. */
export interface Job {
  readonly number: number;
  /** False once it has ended or failed. */
  readonly isOpen: boolean;
  /** The bytes that are waiting to be sent. */
  readonly backlog: number;

  move(x: number, y: number, z?: number, w?: number): this;
  draw(x: number, y: number, z?: number, w?: number): this;
  /** A line back to the last move. */
  close(): this;
  line(x1: number, y1: number, x2: number, y2: number): this;
  /** One stroke. A single point is a dot. */
  polyline(points: Iterable<Point>): this;
  polygon(points: Iterable<Point>): this;
  dot(x: number, y: number): this;
  rect(x: number, y: number, width: number, height: number): this;
  circle(x: number, y: number, radius: number): this;
  ellipse(x: number, y: number, radiusX: number, radiusY: number, rotation?: number): this;
  arc(x: number, y: number, radius: number, start: number, sweep: number): this;
  quadratic(controlX: number, controlY: number, x: number, y: number): this;
  cubic(firstX: number, firstY: number, secondX: number, secondY: number, x: number, y: number): this;
  text(
    x: number,
    y: number,
    text: string,
    options?: { size?: number; align?: "left" | "centre" | "center" | "right"; font?: string },
  ): this;
  pen(number: number, options?: { colour?: Colour; color?: Colour; width?: number } & Options): this;

  translate(x: number, y: number, z?: number): this;
  scale(x: number, y?: number, z?: number): this;
  rotate(degrees: number): this;
  push(): this;
  pop(): this;

  /** Shows the picture since the last frame on a display, for at least so long. */
  frame(seconds?: number): this;
  /** Any other drawing command, as a line of the text protocol. */
  command(line: string): this;

  /** Resolves once little is waiting to be sent. Await it now and then in a long drawing. */
  ready(): Promise<void>;
  /** Resolves once all that was drawn is safely on disk. */
  sync(): Promise<void>;
  /** With `wait`, it resolves only when the plot is done or held. A pause must then be answered from elsewhere. */
  end(options?: { wait?: boolean }): Promise<JobReport>;
  /** Ends the job as broken off, and keeps what has been drawn. For a `catch`. */
  abandon(cause?: unknown): Promise<void>;
  /** Throws away all that is not on the paper yet. */
  cancel(): Promise<void>;
}

/** It has one job open at a time. */
export interface Client {
  /** Opens a job on a device, on several with commas between them, or on the default one. */
  job(device?: string, options?: JobOptions): Promise<Job>;
  devices(): Promise<DeviceReport[]>;
  jobs(): Promise<JobReport[]>;
  show(job: number): Promise<JobReport>;
  /** Answers a stop. After "fit", the report is that of a new job. */
  resume(job: number, answer?: Answer): Promise<JobReport>;
  /** Any other request of the text protocol but `watch`, such as "pause 7". Gives the reply's keys. */
  request(line: string): Promise<Record<string, unknown>>;
  close(): void;
}

/** `link` is what `plotctl console` prints. */
export function connect(link: string | URL, options?: { token?: string }): Promise<Client>;
