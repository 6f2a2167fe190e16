"use strict";
/* global make */
/* exported Variables */

/** The most variables that are shown, besides those that the step changes. */
const MAX_VARIABLES = 200;

/** @param {string} name @returns {string[]} the names of which it is a part, or through which it is reached */
function wholesOf(name) {
  const wholes = [...name.matchAll(/\[|\.|->/g)].map((match) => name.slice(0, match.index));
  return name.startsWith("*") ? [name.slice(1), ...wholes] : wholes;
}

/** @param {string} text an array or a struct, as a trace writes it @returns {string[]} what its commas divide */
function partsOf(text) {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.slice(1, -1).matchAll(/"(\\.|[^"\\])*"|, |./gu)) {
    depth += Number("[{".includes(token)) - Number("]}".includes(token));
    if (token === ", " && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts;
}

/** The variables of a run, as they are after a step. Each has its row from the first step on. */
class Variables {
  /** @param {Step[]} steps @param {boolean} threaded */
  constructor(steps, threaded) {
    this.element = make("div", "pane variables");
    this.steps = steps;
    /** An array or a struct is shown in parts if some step changes a part of it. */
    this.divided = new Set(steps.flatMap((step) => (step.changes ?? []).flatMap((change) => wholesOf(change.name))));
    this.initial = (steps[0]?.initial ?? []).flatMap((change) => this.split(change));
    this.changes = steps.map((step) => (step.changes ?? []).flatMap((change) => {
      const owner = change.local && threaded ? ` (thread ${step.thread})` : "";
      return this.split(change).map(({ name, value }) => ({ name: name + owner, value }));
    }));
    this.names = [...new Set([...this.initial, ...this.changes.flat()].map((change) => change.name))];
    /** @type {Map<string, string[]>} the names that mean something else once a variable has changed */
    this.dependents = new Map();
    for (const name of this.names) {
      const [, bare, owner = ""] = /** @type {string[]} */ (name.match(/^(.*?)( \(thread \d+\))?$/));
      for (const whole of wholesOf(bare).map((whole) => whole + owner)) {
        if (!this.dependents.has(whole)) this.dependents.set(whole, []);
        this.dependents.get(whole)?.push(name);
      }
    }
  }

  /** @param {Change} change @returns {Change[]} */
  split(change) {
    const { name, value } = change;
    if (!this.divided.has(name) || !/^(\[.+\]|\{.+\})$/.test(value)) return [change];
    return partsOf(value).flatMap((part, i) => {
      const member = part.match(/^(\w+): (.*)$/);
      if (value.startsWith("{")) return member ? this.split({ name: `${name}.${member[1]}`, value: member[2] }) : [];
      return part.startsWith("…") ? [] : this.split({ name: `${name}[${i}]`, value: part });
    });
  }

  /** @param {number} current the index of a step */
  show(current) {
    const values = new Map(this.initial.map((change) => [change.name, change.value]));
    /** @type {Map<string, string | undefined>} what the current step changes, and its value before */
    const before = new Map();
    this.changes.slice(0, current + 1).forEach((changes, i) => {
      for (const { name } of changes) this.dependents.get(name)?.forEach((stale) => values.delete(stale));
      for (const { name, value } of changes) {
        if (i === current) before.set(name, values.get(name));
        values.set(name, value);
      }
    });
    const rows = this.names.filter((name, i) => i < MAX_VARIABLES || before.has(name)).map((name) => {
      const [was, now] = [before.get(name), values.get(name)];
      const classes = before.has(name) ? "variable changed" : now === undefined ? "variable unset" : "variable";
      const text = was !== undefined && was !== now ? `${was} → ${now}` : now ?? "–";
      return make("div", classes, make("span", "", name), make("code", "", text));
    });
    this.element.replaceChildren(make("h2", "", "Variables"), ...rows);
    this.showRest(this.steps.slice(0, current + 1));
  }

  /** @param {Step[]} taken */
  showRest(taken) {
    const atoms = taken.findLast((step) => step.atoms)?.atoms ?? [];
    const output = taken.map((step) => step.output ?? "").join("");
    if (atoms.length) {
      const rows = atoms.map((atom) => make("div", "variable", make("span", "", atom.name), make("code", "", atom.value)));
      this.element.append(make("h2", "", "Conditions"), ...rows);
    }
    if (output) this.element.append(make("h2", "", "Output"), make("pre", "", output));
  }
}
