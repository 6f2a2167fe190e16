"use strict";
/* global make */
/* exported ExecutionGraph */

// Sizes in pixels.
const NODE_HEIGHT = 38;
const ROW_PITCH = 62;
const COLUMN_GAP = 70;
const HEADS_HEIGHT = 34;
const WIDEST_CHARACTER = 7.5;

/** The kinds of arrow, which are also their classes, and what each means. */
const ARROWS = {
  reads: "is read by",
  synchronises: "is read by, and synchronises with",
  missed: "misses this later store",
  after: "happens before",
};

/** @typedef {{x: number, y: number}} Point */

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...Node} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/**
 * An arrow that leaves and arrives level.
 * @param {string} kind @param {Point} from @param {Point} to
 * @param {number} out how far to the right it first swings @param {number} back how far from the right it comes in
 */
function arrow(kind, from, to, out, back) {
  const tip = 8 * Math.sign(back);
  const curve = `M${from.x},${from.y} C${from.x + out},${from.y} ${to.x + back},${to.y} ${to.x + tip},${to.y}`;
  return shape(
    "g",
    { class: kind },
    shape("path", { class: "edge", d: curve }),
    shape("path", { class: "tip", d: `M${to.x},${to.y} l${tip},-4 v8 z` }),
  );
}

/** @param {GraphEvent} e @returns {string[]} what an event does, and then of what kind it is and where */
function captionOf(e) {
  /** @type {Record<string, string | undefined>} */
  const texts = {
    initial: `${e.variable} = ${e.written}`,
    store: `${e.variable} = ${e.written}`,
    load: `${e.variable} is ${e.read}`,
    update: `${e.variable}: ${e.read} → ${e.written}`,
    read: `reads ${e.variable}`,
    write: `writes ${e.variable}`,
  };
  const text = texts[e.kind];
  const kind = [e.order, text && !e.races ? e.kind : ""].filter(Boolean).join(" ");
  const place = e.line && e.kind !== "initial" ? `line ${e.line}` : "";
  return [text ?? `${e.kind} ${e.variable ?? ""}`, [kind, place].filter(Boolean).join(", ")];
}

/** The execution graph of a run under a weak memory model: a column for each thread, in program order. */
class ExecutionGraph {
  /** @param {GraphEvent[]} events @param {SourceView} source */
  constructor(events, source) {
    const moves = events.filter((e) => e.kind !== "initial");
    this.threads = [...new Map(moves.map((e) => [e.thread, e.thread_name]))].sort((a, b) => a[0] - b[0]);
    this.width = Math.max(...events.flatMap(captionOf).map((text) => text.length), 14) * WIDEST_CHARACTER + 18;
    /** @type {Map<number, Point>} the top left corner of each event */
    this.corners = new Map();
    /** The first free row of each column. */
    this.free = this.threads.map(() => 0);
    for (const initial of events.filter((e) => e.kind === "initial")) {
      const reader = moves.find((e) => e.reads_from === initial.id);
      if (reader) this.place(initial, reader.thread, []);
    }
    for (const e of moves) this.place(e, e.thread, [e.reads_from ?? 0, ...(e.after ?? []), ...(e.missed ?? [])]);

    const heads = this.threads.map(([id, name], i) =>
      this.box(make("div", "head", `${id} ${name}`), id, this.cornerAt(i, -1)),
    );
    const nodes = events.filter((e) => this.corners.has(e.id)).map((e) => this.node(e, source));
    const canvas = make(
      "div",
      "canvas",
      shape("svg", {}, ...moves.flatMap((e) => this.arrowsOf(e))),
      ...heads,
      ...nodes,
    );
    const end = this.cornerAt(this.threads.length, Math.max(...this.free));
    Object.assign(canvas.style, { width: `${end.x}px`, height: `${end.y}px` });
    const legend = Object.entries(ARROWS).map(([kind, meaning]) =>
      make("span", "", shape("svg", {}, arrow(kind, { x: 0, y: 5 }, { x: 30, y: 5 }, 1, -9)), meaning),
    );
    this.element = make("div", "pane graph", make("div", "legend", ...legend), canvas);
  }

  /** @param {number} column @param {number} row -1 for the heads @returns {Point} */
  cornerAt(column, row) {
    return { x: column * (this.width + COLUMN_GAP), y: row < 0 ? 0 : HEADS_HEIGHT + row * ROW_PITCH };
  }

  /**
   * Puts an event in a thread's column, below those that came before it.
   * @param {GraphEvent} e @param {number} thread @param {number[]} earlier
   */
  place(e, thread, earlier) {
    const column = this.threads.findIndex(([id]) => id === thread);
    const below = earlier
      .flatMap((id) => this.corners.get(id) ?? [])
      .map(({ y }) => (y - HEADS_HEIGHT) / ROW_PITCH + 1);
    const row = Math.max(this.free[column], ...below);
    this.free[column] = row + 1;
    this.corners.set(e.id, this.cornerAt(column, row));
  }

  /** @param {HTMLElement} element @param {number | undefined} thread @param {Point} corner */
  box(element, thread, corner) {
    Object.assign(element.style, { left: `${corner.x}px`, top: `${corner.y}px`, width: `${this.width}px` });
    if (thread !== undefined) element.dataset.colour = String(thread % 5);
    return element;
  }

  /** @param {GraphEvent} e @param {SourceView} source */
  node(e, source) {
    const [does, kind] = captionOf(e);
    const node = make("div", e.races ? "event culprit" : "event", make("code", "", does), make("small", "", kind));
    node.style.height = `${NODE_HEIGHT}px`;
    node.addEventListener("click", () => source.light(e));
    return this.box(node, e.kind === "initial" ? undefined : e.thread, /** @type {Point} */ (this.corners.get(e.id)));
  }

  /** @param {GraphEvent} e @returns {Element[]} */
  arrowsOf(e) {
    return [
      ...this.join(e.synchronises ? "synchronises" : "reads", e.reads_from ?? 0, e.id),
      ...(e.missed ?? []).flatMap((store) => this.join("missed", e.id, store)),
      ...(e.after ?? []).flatMap((earlier) => this.join("after", earlier, e.id)),
    ];
  }

  /** @param {string} kind @param {number} first @param {number} second @returns {Element[]} none if an end was cut */
  join(kind, first, second) {
    const [from, to] = [this.corners.get(first), this.corners.get(second)];
    if (!from || !to) return [];
    const leavesRight = from.x <= to.x;
    const entersRight = from.x >= to.x;
    const level = kind === "missed" ? NODE_HEIGHT / 4 : NODE_HEIGHT / 2;
    /** @param {Point} corner @param {boolean} right */
    const side = (corner, right) => ({ x: corner.x + (right ? this.width : 0), y: corner.y + level });
    const swing = COLUMN_GAP / 2;
    return [
      arrow(
        kind,
        side(from, leavesRight),
        side(to, entersRight),
        leavesRight ? swing : -swing,
        entersRight ? swing : -swing,
      ),
    ];
  }
}
