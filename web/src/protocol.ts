// What the page asks the solver, and what that replies. `src/web` of the crate is the other side.

/** A variable's number, negated for its negation. */
export type Literal = number;

export type Verdict = "satisfiable" | "unsatisfiable" | "unknown";

export interface Requests {
  decode: Record<string, never>;
  generate: { vars: number; clauses: number; seed: number };
  solve: { engine: string | null; seed: number; proves: boolean };
  steps: { branch: string; rule: string; noise: number; flips: number; seed: number };
  experiment: { vars: number; ratios: string; width: number; samples: number; seed: number };
  logic: { query: string; method: string };
  wumpus: number | null;
}

interface Clauses {
  variables: number;
  clauseCount: number;
  /** Those of the first variables, if the text is logic. */
  names: string[] | null;
  warnings: string[];
}

export interface EngineWork {
  name: string;
  seconds: number;
  counters: [string, number][];
}

export interface Step {
  /** As `--trace` prints it. The first word tells the kind of step. */
  line: string;
  depth: number;
  /** What the step makes true. */
  lits: Literal[];
  clause: Literal[];
  /** Of a flip: for each literal of the clause, the clauses that its flip would make false. */
  breaks?: number[];
  isRandom?: boolean;
}

export interface Trace {
  steps: Step[];
  verdict: Verdict;
}

export type Square = { x: number; y: number } & Record<"pit" | "wumpus" | "gold" | "breeze" | "stench", boolean>;

export type Status = "Safe" | "Pit" | "Wumpus" | "Deadly" | "Unknown";

export interface Turn {
  words: string;
  isPercept: boolean;
  position: [number, number];
  hasArrow: boolean;
  facts: string[];
  /** These two follow the order of the squares. */
  proved: Status[];
  visited: boolean[];
}

interface Fields {
  decode: object;
  generate: object;
  solve: Clauses & {
    plan: string;
    engines: EngineWork[];
    verdict: Verdict;
    winner: string | null;
    seconds: number;
    lackedMemory: boolean;
    /** The first values only. */
    model: Literal[];
    /** What the checked proof needs, of its own clauses and of the formula's. */
    lemmas: number;
    core: number;
  };
  steps: Clauses & { clauses: Literal[][]; dpll: Trace; walksat: Trace };
  experiment: { formulas: number; total: number; rounds: number; command: string; report: Record<string, string> };
  logic: { answer: string; evidence: string; newSymbols: string[]; graph: { Ok?: string; Err?: string } | null };
  wumpus: { squares: Square[]; rules: string[]; turns: Turn[] };
}

export type Kind = keyof Requests;

/** The fields that have come so far. `line` is where the text has its `error`. */
export type Reply<K extends Kind> = Partial<Fields[K]> & {
  error?: string;
  line?: number | null;
  files?: Record<string, Uint8Array<ArrayBuffer>>;
};

export interface ToWorker {
  module: WebAssembly.Module;
  request: string;
  text: string | Uint8Array;
}

/** `null` ends the replies to a request. */
export type FromWorker = Reply<"decode"> | null;
