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

/** @param {string} name @param {string} selector as in ".x" or "[2]" @returns {string} the name of that part */
function partName(name, selector) {
  if (!name.startsWith("*")) return name.replace(/\[\]$/, "") + selector;
  return selector.startsWith(".") ? `${name.slice(1)}->${selector.slice(1)}` : `(${name})${selector}`;
}

/**
 * Drops the parts of a cell whose whole is new, since it may have fewer.
 * @param {Map<string, Write>} state @param {string} whole
 */
function forgetParts(state, whole) {
  const [, name, owner = ""] = /** @type {string[]} */ (whole.match(/^(.*?)( \(thread \d+\))?$/));
  for (const cell of state.keys()) {
    if ((cell.startsWith(`${name}[`) || cell.startsWith(`${name}.`)) && cell.endsWith(owner)) state.delete(cell);
  }
}

/**
 * Takes from some cells the labels that go through a pointer, which has moved on.
 * @param {Map<string, Write>} state @param {Set<string> | undefined} cells @param {string} pointer
 */
function forgetWays(state, cells, pointer) {
  for (const cell of cells ?? []) {
    const old = state.get(cell);
    if (!old?.through.includes(pointer)) continue;
    if (old.label === cell) state.delete(cell);
    else old.label = cell;
  }
  cells?.clear();
}

/**
 * The variables of a run, as they are after a step. Each cell of memory has one row, from the first step on.
 * A cell that is reached through pointers goes by the latest name that still leads to it, or else by its object.
 */
class Variables {
  /** @param {Step[]} steps @param {boolean} threaded */
  constructor(steps, threaded) {
    this.element = make("div", "pane variables");
    this.steps = steps;
    /** An array or a struct is shown in parts if some step changes a part of it. */
    this.divided = new Set(steps.flatMap((step) => step.changes ?? []).flatMap((c) => wholesOf(c.cell ?? c.name)));
    this.initial = (steps[0]?.initial ?? []).flatMap((change) => this.writes(change, ""));
    this.changes = steps.map((step) =>
      (step.changes ?? []).flatMap((change) =>
        this.writes(change, change.local && threaded ? ` (thread ${step.thread})` : ""),
      ),
    );
    const all = [...this.initial, ...this.changes.flat()].filter((write) => !write.inParts);
    /** The first name of each cell. */
    this.labels = new Map(all.map((write) => [write.cell, ""]));
    all.toReversed().forEach((write) => this.labels.set(write.cell, write.label));
  }

  /** @param {Change} change @param {string} owner follows the names of a thread's own variables @returns {Write[]} */
  writes({ name, value, cell }, owner) {
    const [, object, target] = value.match(/^(\S+#\d+) → (.*)$/) ?? [];
    if (object) {
      // a smart pointer, and what it points to
      const pointee = { name: `*${name}`, value: target, cell: object };
      return [...this.writes({ name, value: object, cell }, owner), ...this.writes(pointee, owner)];
    }
    // A reference's own name already stands for its value as a pointer.
    const label = cell && /^\w+$/.test(name) ? cell : name;
    const through = wholesOf(label).map((whole) => whole + owner);
    const write = { label: label + owner, cell: (cell ?? name) + (cell?.includes("#") ? "" : owner), value, through };
    if (!this.divided.has(cell ?? name) || !/^(\[.*\]|\{.+\})$/.test(value)) return [write];
    const parts = partsOf(value).flatMap((part, i) => {
      const [, member, held] = part.match(/^(\w+): (.*)$/) ?? [];
      if (part === "" || part.startsWith("…") || (value.startsWith("{") && !member)) return [];
      const selector = member ? `.${member}` : `[${i}]`;
      return this.writes({ name: partName(name, selector), value: held ?? part, cell: cell && cell + selector }, owner);
    });
    return [{ ...write, inParts: true }, ...parts];
  }

  /**
   * @param {number} current the index of a step
   * @returns {Map<string, Write & {was?: string, fresh: boolean}>} by cell
   */
  stateAfter(current) {
    /** @type {Map<string, Write & {was?: string, fresh: boolean}>} */
    const state = new Map();
    /** @type {Map<string, Set<string>>} for a name, the cells whose labels start with it */
    const behind = new Map();
    [this.initial, ...this.changes.slice(0, current + 1)].forEach((writes, i) => {
      const before = writes.map((write) => state.get(write.cell)?.value);
      writes.forEach((write, k) => {
        if (write.inParts) forgetParts(state, write.cell);
        else if (before[k] !== write.value) forgetWays(state, behind.get(write.label), write.label);
      });
      for (const [k, write] of writes.entries()) {
        if (write.inParts) continue;
        state.set(write.cell, { ...write, was: before[k], fresh: i === current + 1 });
        for (const whole of write.through) behind.set(whole, (behind.get(whole) ?? new Set()).add(write.cell));
      }
    });
    return state;
  }

  /** @param {number} current the index of a step */
  show(current) {
    const state = this.stateAfter(current);
    const shown = [...this.labels].filter(([cell], i) => i < MAX_VARIABLES || state.get(cell)?.fresh);
    const rows = shown.map(([cell, firstLabel]) => {
      const now = state.get(cell);
      if (!now) return make("div", "variable unset", make("span", "", firstLabel), make("code", "", "–"));
      const text =
        now.fresh && now.was !== undefined && now.was !== now.value ? `${now.was} → ${now.value}` : now.value;
      return make(
        "div",
        now.fresh ? "variable changed" : "variable",
        make("span", "", now.label),
        make("code", "", text),
      );
    });
    this.element.replaceChildren(make("h2", "", "Variables"), ...rows);
    this.showRest(this.steps.slice(0, current + 1));
  }

  /** @param {Step[]} taken */
  showRest(taken) {
    const atoms = taken.findLast((step) => step.atoms)?.atoms ?? [];
    const output = taken.map((step) => step.output ?? "").join("");
    if (atoms.length) {
      const rows = atoms.map((atom) =>
        make("div", "variable", make("span", "", atom.name), make("code", "", atom.value)),
      );
      this.element.append(make("h2", "", "Conditions"), ...rows);
    }
    if (output) this.element.append(make("h2", "", "Output"), make("pre", "", output));
  }
}
