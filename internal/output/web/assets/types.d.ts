// The parts of a result's JSON that the viewer reads. docs/result.schema.json is the full definition.
interface Place {
  file: string;
  line: number;
  column: number;
}
interface Actor extends Place {
  thread: number;
  thread_name: string;
  function?: string;
  source: string;
}
interface Change {
  name: string;
  value: string;
  local?: boolean;
  cell?: string;
}
interface Step extends Actor {
  initial?: Change[];
  changes?: Change[];
  inputs?: { value: string }[];
  atoms?: Change[];
  output?: string;
  note?: string;
  loop?: boolean;
}
/** A value that a step gives to a cell, under a label that goes through other names. */
interface Write {
  label: string;
  cell: string;
  value: string;
  through: string[];
  /** The writes that follow give its parts. */
  inParts?: boolean;
}
/** A step as the viewer shows it. */
type MarkedStep = Step & { culprit?: boolean };
interface Obligation extends Place {
  assumes?: Place;
  kind: string;
  text: string;
  verdict: string;
  values?: Change[];
  reason?: string;
}
interface GraphEvent extends Actor {
  id: number;
  kind: string;
  order?: string;
  variable?: string;
  read?: string;
  written?: string;
  reads_from?: number;
  synchronises?: boolean;
  missed?: number[];
  overwrites?: number;
  after?: number[];
  races?: boolean;
}
interface Violation extends Place {
  causes?: string[];
  execution?: GraphEvent[];
  kind: string;
  message: string;
  starved?: string[];
  values?: Change[];
  accesses?: (Actor & { variable: string; write: boolean })[];
  waits?: (Actor & { what: string; for?: number[] })[];
}
interface Outcome {
  reason?: string;
  stdout?: string;
  exit?: number;
  globals?: Record<string, string>;
  violation?: Violation | null;
  trace?: Step[] | null;
}
interface Derivation {
  rule: string;
  phrase: string;
  state: string;
  result: string;
  premises?: Derivation[];
}
interface Binding {
  name: string;
  value: string;
  changed?: boolean;
}
interface Snapshot extends Place {
  step: number;
  rule: string;
  thread: number;
  control: string[];
  values: string[];
  environment: Binding[];
  store: Binding[];
}
interface Result extends Outcome {
  changes?: (Place & { operation: string; from: string[]; to: string[] })[] | null;
  diff?: string;
  command?: string;
  verdict?: string;
  notes?: string[];
  complete?: boolean;
  output?: string;
  engine?: string;
  correctness?: string;
  stats?: { states: number; seconds: number };
  error?: Partial<Place> & { message: string };
  formulas?: (Outcome & { formula: string; verdict: string })[];
  invariants?: (Place & { kind: string; formula: string })[];
  obligations?: Obligation[];
  properties?: string[];
  rests_on?: string[];
  abstraction?: (Place & { text: string; boolean: string; queries?: string[] })[];
  rounds?: { path: (Place & { text: string })[]; why: string[]; predicates: string[] }[];
  outcomes?: Outcome[];
  paths?: (Outcome & { condition: string; input: string; state?: Change[]; values?: Change[] })[];
  derivation?: { root: Derivation; where: { name: string; meaning: string }[] | null };
  steps?: Snapshot[];
}
type Sources = Record<string, string>;
/** A remark beside a line of source. */
interface Remark extends Place {
  tone: string;
  text: string;
}
/** Where a result marks lines. It has an element if the result must also put it on the page. */
interface SourceView {
  element?: HTMLElement;
  annotate(remarks: Remark[]): void;
  light(at: Place & { thread: number }): void;
}

// What the playground and its server exchange.
interface Job {
  command: string;
  language: string;
  source: string;
  options: Record<string, string>;
}
interface Example {
  name: string;
  language: string;
  text: string;
  command: string;
  options?: Record<string, string>;
}
interface OptionField {
  name: string;
  label: string;
  hint?: string;
  choices?: string[];
  lines?: boolean;
  wide?: boolean;
  rare?: boolean;
  commands: string[];
  languages?: string[];
  engines?: string[];
}
