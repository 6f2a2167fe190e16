"use strict";
/* global make, assignments, Listing */
/* exported Stepper, remarksOn */

const ROW_HEIGHT = 44;

/** @param {Violation} v @returns {(Actor & {text: string})[]} the racing accesses, or the threads that wait */
function culprits(v) {
  return [
    ...(v.accesses ?? []).map((a) => ({ ...a, text: `${a.write ? "writes" : "reads"} ${a.variable}` })),
    ...(v.waits ?? []).map((w) => ({ ...w, text: `waits to ${w.what}${w.for?.length && !w.what.startsWith("join") ? ` → thread ${w.for.join(", ")}` : ""}` })),
  ];
}

/** @param {Violation | null | undefined} v @returns {Remark[]} */
function remarksOn(v) {
  if (!v || v.kind === "ltl") return [];
  const each = culprits(v).map((c) => ({ ...c, tone: "violated", text: `thread ${c.thread} ${c.text}` }));
  return each.length ? each : [{ ...v, tone: "violated", text: `${v.kind}: ${v.message}` }];
}

/** @param {Step} step @returns {string} */
function effectOf(step) {
  const inputs = (step.inputs ?? []).map((input) => `input ${input.value}`);
  const printed = step.output ? `prints ${JSON.stringify(step.output)}` : "";
  return [...inputs, assignments(step.changes), printed, step.note].filter(Boolean).join("; ");
}

/** A run to step through: the source, one lane a thread, and the variables. Only the rows in sight are built. */
class Stepper {
  /** @param {Outcome} run @param {Sources} sources */
  constructor(run, sources) {
    const marked = run.violation ? culprits(run.violation) : [];
    /** @type {(Step & {culprit?: boolean})[]} */
    this.steps = [...(run.trace ?? []), ...marked.map((c) => ({ ...c, note: c.text, culprit: true }))];
    if (run.violation && run.violation.kind !== "ltl" && !marked.length && this.steps.length) {
      this.steps.push({ .../** @type {Step} */ (this.steps.pop()), culprit: true });
    }
    this.threads = [...new Map(this.steps.map((s) => [s.thread, s.thread_name]))].sort((a, b) => a[0] - b[0]);
    this.loopStart = this.steps.findIndex((s) => s.loop);
    this.current = 0;

    this.listing = new Listing(sources, remarksOn(run.violation));
    this.rows = make("div", "rows");
    this.rows.style.height = `${this.steps.length * ROW_HEIGHT}px`;
    const heads = this.threads.map(([id, name]) => this.inLane(id, make("div", "head", `${id} ${name}`)));
    this.lanes = make("div", "pane lanes", make("div", "row heads", ...heads), this.rows);
    this.lanes.style.setProperty("--lanes", String(this.threads.length));
    this.lanes.addEventListener("scroll", () => this.drawRows());
    new ResizeObserver(() => this.drawRows()).observe(this.lanes);
    this.variables = make("div", "pane variables");
    this.position = make("span", "position");
    this.position.setAttribute("aria-live", "polite");
    this.element = make("section", "stepper", this.controls(), make("div", "panes", this.listing.element, this.lanes, this.variables));
  }

  /** @returns {HTMLElement} */
  controls() {
    const buttons = [["Home", "First"], ["ArrowLeft", "Back"], ["ArrowRight", "Next"], ["End", "Last"]].map(([key, label]) => {
      const button = make("button", "", label);
      button.addEventListener("click", () => this.press(key));
      return button;
    });
    return make("div", "controls", ...buttons, this.position, make("span", "hint", "arrow keys step, Home and End jump"));
  }

  /** @param {string} key @returns {boolean} whether the key means something here */
  press(key) {
    const all = this.steps.length;
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowRight: 1, ArrowDown: 1, j: 1, ArrowLeft: -1, ArrowUp: -1, k: -1, PageDown: 20, PageUp: -20, Home: -all, End: all };
    const move = moves[key];
    if (move === undefined) return false;
    this.show(move === 1 && this.current === all - 1 && this.loopStart >= 0 ? this.loopStart : this.current + move);
    return true;
  }

  /** @param {number} index */
  show(index) {
    if (!this.steps.length) return;
    this.current = Math.max(0, Math.min(index, this.steps.length - 1));
    const step = this.steps[this.current];
    this.position.textContent = `step ${this.current + 1} of ${this.steps.length}${step.loop ? ", in the loop" : ""}`;
    this.listing.light(step);
    const top = this.current * ROW_HEIGHT;
    this.lanes.scrollTop = Math.min(top, Math.max(this.lanes.scrollTop, top + 2 * ROW_HEIGHT - this.lanes.clientHeight));
    this.drawRows();
    this.drawVariables();
  }

  /** @param {number} thread @param {HTMLElement} cell @returns {HTMLElement} */
  inLane(thread, cell) {
    cell.style.gridColumn = String(this.threads.findIndex(([id]) => id === thread) + 2);
    cell.dataset.colour = String(thread % 5);
    return cell;
  }

  drawRows() {
    const first = Math.max(Math.floor(this.lanes.scrollTop / ROW_HEIGHT) - 5, 0);
    const count = Math.ceil(this.lanes.clientHeight / ROW_HEIGHT) + 10;
    this.rows.replaceChildren(...this.steps.slice(first, first + count).map((step, i) => {
      const index = first + i;
      const cell = make("div", step.culprit ? "cell culprit" : "cell", make("code", "", `${step.line}: ${step.source}`), make("small", "", effectOf(step)));
      cell.title = `${step.source}\n${effectOf(step)}`;
      const row = make("div", "row", make("span", "number", index === this.loopStart ? `↻ ${index + 1}` : String(index + 1)), this.inLane(step.thread, cell));
      row.classList.toggle("loop", Boolean(step.loop));
      row.classList.toggle("current", index === this.current);
      row.style.top = `${index * ROW_HEIGHT}px`;
      row.addEventListener("click", () => this.show(index));
      return row;
    }));
  }

  drawVariables() {
    /** @type {Map<string, {value: string, was?: string, fresh: boolean}>} */
    const values = new Map();
    /** @type {Change[]} */
    let atoms = [];
    let output = "";
    this.steps.slice(0, this.current + 1).forEach((step, i) => {
      for (const change of step.changes ?? []) {
        const name = change.local && this.threads.length > 1 ? `${change.name} (thread ${step.thread})` : change.name;
        values.set(name, { value: change.value, was: values.get(name)?.value, fresh: i === this.current });
      }
      atoms = step.atoms ?? atoms;
      output += step.output ?? "";
    });
    const shown = [...values].filter(([, v], i) => i < 200 || v.fresh);
    this.variables.replaceChildren(make("h2", "", "Variables written so far"), ...shown.map(([name, v]) =>
      make("div", v.fresh ? "variable changed" : "variable", make("span", "", name), make("code", "", v.fresh && v.was ? `${v.was} → ${v.value}` : v.value))));
    if (atoms.length) {
      this.variables.append(make("h2", "", "Conditions"), ...atoms.map((a) => make("div", "variable", make("span", "", a.name), make("code", "", a.value))));
    }
    if (output) this.variables.append(make("h2", "", "Output"), make("pre", "", output));
  }
}
