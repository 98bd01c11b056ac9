/**
 * A result as plain data, which the terminal, the HTML report and the workbench each render. Every string is text,
 * never markup. The terminal leaves out figures, and sections marked `reportOnly`.
 */
export interface ReportDocument {
  title: string;
  /** The answer, in a sentence or two. */
  verdict: string;
  sections: Section[];
}

export interface Section {
  heading?: string;
  reportOnly?: boolean;
  blocks: Block[];
}

export type Block = Paragraph | List | Facts | Code | Table | Figure;
export type Figure = Chart | Timeline | RouteMap;

export interface Paragraph {
  kind: "paragraph";
  text: string;
  tone?: "good" | "mixed" | "bad";
}

export interface List {
  kind: "list";
  items: string[];
}

export interface Facts {
  kind: "facts";
  facts: [name: string, value: string][];
}

export interface Code {
  kind: "code";
  text: string;
}

export interface Table {
  kind: "table";
  caption?: string;
  columns: { title: string; numeric?: boolean }[];
  rows: { cells: string[]; style?: "best" | "limit" }[];
}

export interface Axis {
  /** With its unit. */
  label: string;
  scale?: "linear" | "log";
  domain?: [number, number];
  ticks?: { value: number; label: string }[];
}

export interface Series {
  /** Series with the same name share a colour and a legend entry. */
  name: string;
  style: "line" | "dashed" | "step" | "points" | "line-points" | "faint";
  /** A NaN breaks a line. `low` and `high` draw an interval of y. */
  points: { x: number; y: number; low?: number; high?: number; label?: string }[];
}

export interface Chart {
  kind: "chart";
  title: string;
  caption?: string;
  x: Axis;
  y: Axis;
  series: Series[];
  rules?: { axis: "x" | "y"; value: number; label: string }[];
}

/** Levels along a drive, above one lane for each policy that shows its serving cell. */
export interface Timeline {
  kind: "timeline";
  title: string;
  caption?: string;
  x: Axis;
  thresholdDbm: number;
  /** The x of each sample. */
  at: number[];
  /** One level a sample; NaN where the cell is not listed. */
  cells: { id: string; levelDbm: number[] }[];
  /** Each stay after the first begins with a handover. `outagesAt` holds the x of each sample in outage. */
  lanes: { name: string; stays: { from: number; to: number; cell: string }[]; outagesAt: number[] }[];
}

/** In metres east and north. */
export interface RouteMap {
  kind: "map";
  title: string;
  caption?: string;
  /** Where (0, 0) is, for a route on the globe. */
  origin?: { latitudeDeg: number; longitudeDeg: number };
  /** Coloured by `cell`. `at` is the point's x in the timeline of the same drive. */
  paths: { xM: number; yM: number; cell?: string; at?: number }[][];
  sites: { xM: number; yM: number; id: string }[];
  /** Markers with the same `group` share a symbol and a legend entry. */
  markers: { xM: number; yM: number; group: string; label?: string }[];
}
