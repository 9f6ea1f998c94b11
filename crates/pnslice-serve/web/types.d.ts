// What the server gives, and the page's one state. Nodes go by their index in the net.

type Kind = "places" | "transitions";
type ByKind<T> = Record<Kind, T[]>;
/** "p" or "t", and a node's index in the net. "c" before that means the coloured net, and "r" the reduced one. */
type Key = string;
/** What tells a node of a draft from the others, however it is renamed and whatever else is deleted. */
type Uid = string;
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
  others: string[];
  summary: string;
  warnings: string[];
  losses: Record<string, string | undefined>;
  labels: ByKind<string>;
  short: ByKind<string> | null;
  /** The places of the final markings. */
  end: number[];
  svg: string | null;
  folded: Folded | null;
  own_places: number;
  only_structure: boolean;
  editable: boolean;
  keeps_ids: boolean;
  has_positions: boolean;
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
  ask?: string;
  fair?: string[];
  stuck?: boolean;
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
  level?: string;
  optimal?: boolean;
  lower_bound?: number;
  properties?: Record<string, string>;
  values: Record<string, [string, string]>;
  origins?: Record<Kind, Record<string, string[]>>;
  indices: ByKind<number> & { witness: number[] | null; cycle: number[] };
  captions: ByKind<string> | null;
  verdict?: boolean;
  evidence?: string[];
  /** The question, as a condition on the reduced net. */
  question?: string;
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
  is_formula: boolean;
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
  unbounded: string | null;
}

/** A finding, a requirement or a property. */
interface Clue {
  key: string;
  title: string;
  value: string | null;
  text: string;
  lines: string[];
  blamed: ByKind<number>;
  slice: ByKind<number> | null;
  run: number[];
  cycle: number[];
}

type ClueList = "findings" | "requirements" | "properties";

interface Checked {
  answer: string;
  passed: boolean;
  end: string | null;
  findings: Clue[];
  requirements: Clue[];
  warnings: string[];
}

/** A run to walk along. It starts after the steps `from`, and then repeats its `cycle`, if it has one. */
interface Way {
  from: number[];
  steps: number[];
  cycle: number[];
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
  /** The tokens in the final marking. */
  end?: string;
  /** The WoPeD task that it is a part of. */
  task?: string;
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
  /** Whether the places' `end` replaces the file's final markings. */
  sets_end?: boolean;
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
  /** The draft that was saved last, which the history may no longer have. */
  savedDraft?: Draft;
  /** The text of a requirements file, as it is and as it was saved last. */
  requirements: string;
  savedRequirements: string;
}

/** At most one of these is asked. Nodes go by their ids, so a question outlives an edit. */
interface Question {
  places: string[];
  /** A condition or a formula. */
  reach: string;
  fire: string;
  stuck: boolean;
  /** What a formula assumes, with semicolons between several assumptions. */
  fair: string;
}

/** A text or a question as it was given for one draft, and as it reads for the draft on show. */
interface Followed<T> {
  given: T;
  draft: Draft;
  now: T;
}

type Mode = "ask" | "play" | "why" | "edit";
type Tool = "move" | "place" | "transition" | "arc" | "inhibitor" | "reset";
type View = "net" | "slice" | "reduced" | "graphs" | "list";
type ArcRef = { place: Uid; transition: Uid; kind: ArcKind };
type Selected = { nodes: Uid[]; arcs: ArcRef[] };

/** What the server is asked for in the background. */
interface Fetches {
  answer: Answer;
  reduction: Answer;
  /** The picture of a slice alone, or of a reduced net. */
  drawing: string;
  because: Because;
  netGraph: Graph;
  sliceGraph: Graph;
  findings: Checked;
  requirements: Checked;
  properties: Clue[];
}

interface Fetched<T> {
  /** What was asked. */
  key: string;
  /** The part of that which the value depends on. */
  gist: string;
  value: T | null;
  error: string | null;
  /** Whether the server is still to answer. A value that is there meanwhile answers an earlier request. */
  isPending: boolean;
}

interface State {
  setup: Setup;
  work: Work;
  /** The server's key of the net before any edit, and how often the server had lost it. */
  base: string;
  losses: number;
  net: Net;
  question: Question;
  /** How often the user has asked for the same again. */
  round: number;
  followed: { question?: Followed<Question>; requirements?: Followed<string> };
  /** The finding, requirement or property on show, in place of the question's slice. */
  clue: { list: ClueList; key: string } | null;
  showsProperties: boolean;
  /** Whether the user has cancelled the checks of the net as it is now. */
  hasStoppedChecks: boolean;
  /** The question is asked of the marking after these steps. */
  from: number[];
  /** A run to slice. */
  sequence: number[] | null;
  /** The token game. Its first `at` steps lead to `moment`, the only marking that the page has. */
  run: number[];
  at: number;
  moment: Moment;
  /** The user's own run, once a witness has taken its place. */
  left: number[] | null;
  /** The user's choice of a slice, and whether it was made knowing that the answer is "never". */
  chosen: string | null;
  despiteProof: boolean;
  compared: string | null;
  level: string;
  mode: Mode;
  tool: Tool;
  view: View | null;
  unfolded: boolean;
  /** The node that is being explained. */
  picked: Key | null;
  /** What the editor works on. */
  selected: Selected;
  /** The draft that the last nudge made. A further nudge replaces it, so that they undo as one. */
  nudged: Draft | null;
  search: string;
  /** What the served file is now, if the page does not show that. */
  disk: { key: string; error: string | null } | null;
  found: { [Name in keyof Fetches]?: Fetched<Fetches[Name]> };
}
