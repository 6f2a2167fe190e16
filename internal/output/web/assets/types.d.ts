// The parts of a result's JSON that the viewer reads. docs/result.schema.json is the full definition.
interface Place { file: string; line: number; column: number }
interface Actor extends Place { thread: number; thread_name: string; function?: string; source: string }
interface Change { name: string; value: string; local?: boolean }
interface Step extends Actor {
  changes?: Change[]; inputs?: { value: string }[]; atoms?: Change[]; output?: string; note?: string; loop?: boolean
}
interface Violation extends Place {
  kind: string; message: string; starved?: string[]; values?: Change[]
  accesses?: (Actor & { variable: string; write: boolean })[]
  waits?: (Actor & { what: string; for?: number[] })[]
}
interface Outcome {
  stdout?: string; exit?: number; globals?: Record<string, string>; violation?: Violation | null; trace?: Step[] | null
}
interface Derivation { rule: string; phrase: string; state: string; result: string; premises?: Derivation[] }
interface Binding { name: string; value: string; changed?: boolean }
interface Snapshot extends Place {
  step: number; rule: string; thread: number; control: string[]; values: string[]; environment: Binding[]; store: Binding[]
}
interface Result extends Outcome {
  command?: string; verdict?: string; reason?: string; notes?: string[]; complete?: boolean; output?: string
  engine?: string; correctness?: string; stats?: { states: number; seconds: number }
  error?: Partial<Place> & { message: string }
  formulas?: (Outcome & { formula: string; verdict: string })[]
  invariants?: (Place & { kind: string; formula: string })[]
  obligations?: (Place & { kind: string; text: string; verdict: string; values?: Change[]; reason?: string })[]
  rounds?: { path: (Place & { text: string })[]; why: string[]; predicates: string[] }[]
  outcomes?: Outcome[]
  paths?: (Outcome & { condition: string; input: string; state?: Change[] })[]
  derivation?: { root: Derivation; where: { name: string; meaning: string }[] | null }
  steps?: Snapshot[]
}
type Sources = Record<string, string>
/** A remark beside a line of source. */
interface Remark { file: string; line: number; tone: string; text: string }
