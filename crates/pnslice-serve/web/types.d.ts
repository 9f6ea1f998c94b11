// What the server gives, and the page's one state. Nodes go by their index in the net.

type Kind = "places" | "transitions";
type ByKind<T> = Record<Kind, T[]>;
/** "p" or "t", and a node's index in a net or a drawing. */
type Key = string;
type Point = [number, number];

interface Setup {
  algorithms: { name: string; title: string; summary: string }[];
  formats: string[];
  examples: { name: string; title: string }[];
  net: string | null;
  max_upload: number;
  max_graph: number;
  /** How often the plugins were loaded anew, if there is one of the user's own to watch. */
  plugins: number | null;
  warnings: string[];
}

interface Net extends ByKind<{ id: string; name: string | null }> {
  key: string;
  name: string;
  file: string;
  picked: string | null;
  summary: string;
  warnings: string[];
  losses: Record<string, string | undefined>;
  labels: ByKind<string>;
  svg: string | null;
  folded: Folded | null;
  own_places: number;
  only_structure: boolean;
  editable: boolean;
  keeps_ids: boolean;
}

interface Folded {
  ids: ByKind<string>;
  labels: ByKind<string>;
  ranges: ByKind<[number, number]>;
  svg: string | null;
}

/** Counts are strings, since they can be too large for numbers. */
interface Moment {
  marking: string[];
  enabled: number[];
}

interface Order {
  criterion?: number[];
  reach?: string;
  fire?: string;
  reduce?: string;
  after: number[];
  sequence: number[] | null;
}

interface Row extends ByKind<string> {
  algorithm: string;
  status: string;
  reason?: string;
  explanation?: { places: string[] };
  reduction?: number;
  optimal?: boolean;
  lower_bound?: number;
  properties?: Record<string, string>;
  values: Record<string, [string, string]>;
  origins?: Record<Kind, Record<string, string[]>>;
  indices: ByKind<number> & { witness: number[] | null };
  never: boolean;
  drawable: boolean;
  command: string;
}

interface Status {
  running: string | null;
  progress: string;
  answer: string | null;
  reason: string | null;
  remark: string | null;
  criterion: number[];
  slices: Row[];
}

/** A status, and the key of its run. */
type Answer = Status & { run: string };

interface Because {
  answer: string;
  links: string[];
  indices: ByKind<number>;
}

interface Graph {
  svg: string | null;
  markings: { tokens: [number, string][]; run: number[]; deadlock: boolean }[];
}

interface DraftNode {
  id: string;
  name: string | null;
  origin: number | null;
  /** What tells a new node from the others, whatever it is renamed to. */
  birth?: number;
  at: Point;
  tokens: string;
  capacity: string | null;
}

type ArcKind = "input" | "output" | "inhibitor" | "reset";

interface DraftArc {
  place: number;
  transition: number;
  kind: ArcKind;
  weight: string;
}

/** It is never changed in place, so the history can share its parts. */
interface Draft extends ByKind<DraftNode> {
  arcs: DraftArc[];
}

/** A net as the user opened it, with the edits since. The browser stores it. */
interface Work {
  id: string;
  /** "served", "empty", "upload", or the name of an example. */
  source: string;
  file: string;
  picked: string | null;
  /** The file, once the server may no longer have it as it was. */
  bytes: Blob | null;
  /** The key of the served file's version. */
  version: string | null;
  /** The net before any edit comes first. It is empty until the editor is used. */
  drafts: Draft[];
  /** Which of them is on show, and which was saved last. */
  at: number;
  saved: number;
}

/** At most one of these is asked. Nodes go by their ids, so a question outlives an edit. */
interface Question {
  places: string[];
  reach: string;
  fire: string;
}

type Mode = "ask" | "play" | "why" | "edit";
type Tool = "move" | "place" | "transition" | "arc" | "inhibitor" | "reset";
type View = "net" | "slice" | "reduced" | "graphs" | "list";
type Selected = { node: Key } | { arc: Omit<DraftArc, "weight"> };

/** What the server is asked for in the background. */
interface Fetches {
  answer: Answer;
  reduction: Answer;
  /** The picture of a slice alone, or of a reduced net. */
  drawing: string;
  because: Because;
  netGraph: Graph;
  sliceGraph: Graph;
}

interface Fetched<T> {
  /** What was asked. */
  key: string;
  /** The part of that which the value depends on. */
  gist: string;
  value: T | null;
  error: string | null;
}

interface State {
  setup: Setup;
  work: Work;
  /** The server's key of the net before any edit, and how often the server had lost it. */
  base: string;
  losses: number;
  net: Net;
  question: Question;
  /** The question is asked of the marking after these steps. */
  from: number[];
  /** A run to slice. */
  sequence: number[] | null;
  /** The token game. Its first `at` steps lead to `moment`, the only marking that the page has. */
  run: number[];
  at: number;
  moment: Moment;
  /** The user's choice of a slice, and whether it was made knowing that the answer is "never". */
  chosen: string | null;
  despiteProof: boolean;
  compared: string | null;
  level: string;
  mode: Mode;
  tool: Tool;
  view: View | null;
  unfolded: boolean;
  /** In the drawing on show. */
  selected: Selected | null;
  search: string;
  /** What the served file is now, if the page does not show that. */
  disk: { key: string; error: string | null } | null;
  found: { [Name in keyof Fetches]?: Fetched<Fetches[Name]> };
}
