"use strict";
/* global make, assignments */
/* exported Lanes */

// Sizes in pixels, as viewer.css has them.
const LINE_HEIGHT = 16;
const ROW_PADDING = 10;
const CELL_PADDING = 18;
const BAND_HEIGHT = 26;

/** A text that would take more lines than this, as a preprocessed one may, is cut. */
const MAX_LINES = 8;

/** @param {Step} step @returns {string} */
function effectOf(step) {
  const inputs = (step.inputs ?? []).map((input) => `input ${input.value}`);
  const printed = step.output ? `prints ${JSON.stringify(step.output)}` : "";
  return [...inputs, assignments(step.changes), printed, step.note].filter(Boolean).join("; ");
}

/** Breaks a text into lines, between words where it can. @param {string} text @param {number} columns */
function wrap(text, columns) {
  if (text.length <= columns) return text ? [text] : [];
  const lines = [""];
  const short = new RegExp(`\\w{1,${columns - 2}}(->|[^\\w ]?) ?|. ?`, "gu");
  const pieces = text
    .split(/(?<= )/)
    .flatMap((word) => (word.trimEnd().length > columns ? (word.match(short) ?? []) : word));
  for (const word of pieces) {
    if ((lines.at(-1) + word).trimEnd().length > columns) lines.push("");
    if (lines.length > MAX_LINES) return [...lines.slice(0, MAX_LINES - 1), "…"];
    lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd());
}

/**
 * The steps of a run, in one lane for each thread. A run may have 20,000 steps, so only the rows in sight are built.
 * Their text has a fixed pitch and is wrapped here, so that the height of every row is known without building it.
 */
class Lanes {
  /** @param {MarkedStep[]} steps @param {(index: number) => void} picked */
  constructor(steps, picked) {
    this.steps = steps;
    this.picked = picked;
    this.threads = [...new Map(steps.map((s) => [s.thread, s.thread_name]))].sort((a, b) => a[0] - b[0]);
    this.severalFiles = new Set(steps.map((s) => s.file).filter(Boolean)).size > 1;
    this.loopStart = steps.findIndex((s) => s.loop);
    this.current = 0;
    this.columns = 0;
    /** @type {number[]} where each row starts, and where the last one ends */
    this.tops = [];

    this.heads = this.threads.map(([id, name]) => this.inLane(id, make("div", "head", `${id} ${name}`)));
    this.ruler = make("code", "ruler", "0".repeat(20));
    this.rows = make("div", "rows");
    this.header = make("div", "row heads", ...this.heads);
    this.element = make("div", "pane lanes", this.ruler, this.header, this.rows);
    this.element.style.setProperty("--lanes", String(this.threads.length));
    this.element.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.select(this.current)).observe(this.element);
  }

  /** @param {number} thread @returns {number} */
  laneOf(thread) {
    return this.threads.findIndex(([id]) => id === thread);
  }

  /** @param {number} thread @param {HTMLElement} cell @returns {HTMLElement} */
  inLane(thread, cell) {
    cell.style.gridColumn = String(this.laneOf(thread) + 2);
    cell.dataset.colour = String(thread % 5);
    return cell;
  }

  /** @param {Step} step @returns {string[][]} the lines of its source, and those of its effect */
  linesOf(step) {
    const file = this.severalFiles ? `${step.file.split(/[/\\]/).at(-1)}:` : "";
    const source = `${file}${step.line}: ${step.source.replaceAll("\t", " ")}`;
    return [source, effectOf(step)].map((text) => wrap(text, this.columns));
  }

  layOut() {
    const pitch = this.ruler.getBoundingClientRect().width / 20;
    const columns = Math.max(Math.floor((this.heads[0].clientWidth - CELL_PADDING) / pitch) || 0, 8);
    if (columns === this.columns) return;
    this.columns = columns;
    this.tops = [0];
    this.steps.forEach((step, i) => {
      const band = i === this.loopStart ? BAND_HEIGHT : 0;
      this.tops.push(this.tops[i] + band + ROW_PADDING + LINE_HEIGHT * this.linesOf(step).flat().length);
    });
    this.rows.style.height = `${this.tops.at(-1)}px`;
  }

  /** Marks a step, and scrolls to it. @param {number} index */
  select(index) {
    if (!this.steps.length || !this.element.isConnected) return;
    this.current = index;
    if (this.element.hidden) return;
    this.layOut();
    const pane = this.element;
    const lowest = this.tops[index + 1] + this.header.offsetHeight + ROW_PADDING - pane.clientHeight;
    pane.scrollTop = Math.min(this.tops[index], Math.max(pane.scrollTop, lowest));
    const lane = this.heads[this.laneOf(this.steps[index].thread)];
    const leftmost = lane.offsetLeft + lane.offsetWidth - pane.clientWidth;
    pane.scrollLeft = Math.min(lane.offsetLeft - this.heads[0].offsetLeft, Math.max(pane.scrollLeft, leftmost));
    this.draw();
  }

  draw() {
    const margin = 100;
    const [from, to] = [this.element.scrollTop - margin, this.element.scrollTop + this.element.clientHeight + margin];
    const inSight = [];
    for (let i = Math.max(this.tops.findIndex((top) => top > from) - 1, 0); i < this.steps.length; i++) {
      if (this.tops[i] > to) break;
      inSight.push(this.row(i));
    }
    this.rows.replaceChildren(...inSight);
  }

  /** @param {number} index @returns {HTMLElement} */
  row(index) {
    const step = this.steps[index];
    const [source, effect] = this.linesOf(step).map((lines) => lines.join("\n"));
    const cell = make(
      "div",
      step.culprit ? "cell culprit" : "cell",
      make("code", "", source),
      make("small", "", effect),
    );
    const opensLoop = index === this.loopStart;
    const row = make(
      "div",
      "row",
      make("span", "number", `${opensLoop ? "↻ " : ""}${index + 1}`),
      this.inLane(step.thread, cell),
    );
    if (opensLoop) row.prepend(make("div", "band", "The steps from here on repeat for ever"));
    row.classList.toggle("loop", Boolean(step.loop));
    row.classList.toggle("current", index === this.current);
    row.style.top = `${this.tops[index]}px`;
    row.style.height = `${this.tops[index + 1] - this.tops[index]}px`;
    row.addEventListener("click", () => this.picked(index));
    return row;
  }
}
