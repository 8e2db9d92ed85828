// The data in the page: a trace as docs/trace.md describes it, and the `Notes` of mod.rs.

type Span = [start: number, end: number];
type Character = [offset: number, shown: string];

interface Orbit {
  offsets: number[];
  in_orbit: boolean;
  order: number;
}

type TagValue = number | Orbit | null;

interface Tag {
  kind: "minimize" | "maximize" | "orbit";
  role: string;
  span: Span;
}

interface Thread {
  state: number;
  accepting: boolean;
  tags: TagValue[];
}

interface Contest {
  winner: Thread;
  loser: Thread;
  tag: number | null;
}

interface Step {
  offset: number;
  contests: Contest[];
  threads: Thread[];
  compression: { before: Thread[]; after: Thread[] } | null;
}

interface Trace {
  options: { compress_every: number | null };
  tags: Tag[];
  steps: Step[];
  result: (Span | null)[] | null;
}

interface Notes {
  pattern: Character[];
  text: Character[];
  stateSpans: (Span | null)[];
  groups: [inPattern: Span, inText: Span | null][];
  repetitions: [inPattern: Span, iterations: Span[]][];
  reasons: [rule: string, outcomes: string[]][];
  noRival: string;
  storedCompressed: number[];
  storedUncompressed: number[];
}

interface Data {
  trace: Trace;
  notes: Notes;
}
