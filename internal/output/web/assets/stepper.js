"use strict";
/* global make, ExecutionGraph, Lanes, Variables */
/* exported Stepper, remarksOn */

/** @param {Violation} v @returns {(Actor & {text: string})[]} the racing accesses, or the threads that wait */
function culprits(v) {
  const accesses = (v.accesses ?? []).map((a) => ({ ...a, text: `${a.write ? "writes" : "reads"} ${a.variable}` }));
  const waits = (v.waits ?? []).map((w) => {
    const holders = w.for?.length && !w.what.startsWith("join") ? ` → thread ${w.for.join(", ")}` : "";
    return { ...w, text: `waits to ${w.what}${holders}` };
  });
  return [...accesses, ...waits];
}

/** @param {Violation | null | undefined} v @returns {Remark[]} */
function remarksOn(v) {
  if (!v || v.kind === "ltl") return [];
  const each = culprits(v).map((c) => ({ ...c, tone: "violated", text: `thread ${c.thread} ${c.text}` }));
  return each.length ? each : [{ ...v, tone: "violated", text: `${v.kind}: ${v.message}` }];
}

/** @param {Outcome} run @returns {MarkedStep[]} its trace, with the steps at fault marked or added */
function stepsOf(run) {
  /** @type {MarkedStep[]} */
  const steps = [...(run.trace ?? [])];
  if (!run.violation || run.violation.kind === "ltl") return steps;
  const marked = culprits(run.violation).map((c) => ({ ...c, note: c.text, culprit: true }));
  const last = marked.length ? undefined : steps.pop();
  return last ? [...steps, { ...last, culprit: true }] : [...steps, ...marked];
}

/** A run to step through: the source, one lane a thread, and the variables. */
class Stepper {
  /** @param {Outcome} run @param {SourceView} source @param {Remark[]} remarks */
  constructor(run, source, remarks) {
    this.steps = stepsOf(run);
    this.current = 0;
    this.source = source;
    source.annotate(remarks);
    this.lanes = new Lanes(this.steps, (index) => this.show(index));
    this.variables = new Variables(this.steps, this.lanes.threads.length > 1);
    this.position = make("span", "position");
    this.position.setAttribute("aria-live", "polite");
    const panes = make("div", "panes", this.lanes.element, this.variables.element);
    if (source.element) panes.prepend(source.element);
    this.element = make("section", "stepper", this.controls(), panes);
    const events = run.violation?.execution;
    if (events?.length) this.position.after(this.graphSwitch(new ExecutionGraph(events, source)));
  }

  /** @param {ExecutionGraph} graph @returns {HTMLElement} a button that shows it in place of the steps, and back */
  graphSwitch(graph) {
    const button = make("button", "tab graph-switch", "execution graph");
    /** @param {boolean} pressed */
    const set = (pressed) => {
      button.setAttribute("aria-pressed", String(pressed));
      [this.lanes.element.hidden, this.variables.element.hidden, graph.element.hidden] = [pressed, pressed, !pressed];
    };
    this.variables.element.after(graph.element);
    button.addEventListener("click", () => set(button.getAttribute("aria-pressed") === "false"));
    set(false);
    return button;
  }

  /** @returns {HTMLElement} */
  controls() {
    const keys = { First: "Home", Back: "ArrowLeft", Next: "ArrowRight", Last: "End" };
    const buttons = Object.entries(keys).map(([label, key]) => {
      const button = make("button", "", label);
      button.addEventListener("click", () => this.press(key));
      return button;
    });
    return make(
      "div",
      "controls",
      ...buttons,
      this.position,
      make("span", "hint", "arrow keys step, Home and End jump"),
    );
  }

  /** @param {string} key @returns {boolean} whether the key means something here */
  press(key) {
    const all = this.steps.length;
    /** @type {Record<string, number | undefined>} */
    const moves = {
      ArrowRight: 1,
      ArrowDown: 1,
      j: 1,
      ArrowLeft: -1,
      ArrowUp: -1,
      k: -1,
      PageDown: 20,
      PageUp: -20,
      Home: -all,
      End: all,
    };
    const move = moves[key];
    if (move === undefined) return false;
    const goesRound = move === 1 && this.current === all - 1 && this.steps[this.current].loop;
    this.show(goesRound ? this.lanes.loopStart : this.current + move);
    return true;
  }

  /** @param {number} index */
  show(index) {
    if (!this.steps.length) return;
    this.current = Math.max(0, Math.min(index, this.steps.length - 1));
    const step = this.steps[this.current];
    this.position.textContent = `step ${this.current + 1} of ${this.steps.length}${step.loop ? ", in the loop" : ""}`;
    this.source.light(step);
    this.lanes.select(this.current);
    this.variables.show(this.current);
  }
}
