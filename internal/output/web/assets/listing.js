"use strict";
/* global make */
/* exported Listing */

/** The source text, with remarks under their lines and one line lit. */
class Listing {
  /** @param {Sources} sources @param {Remark[]} remarks */
  constructor(sources, remarks) {
    this.element = make("div", "pane listing");
    /** @type {Map<string, HTMLElement>} */
    this.lines = new Map();
    /** @type {HTMLElement | undefined} */
    this.lit = undefined;
    for (const [file, text] of Object.entries(sources)) {
      this.element.append(make("h2", "", file));
      text.replace(/\n$/, "").split("\n").forEach((code, i) => {
        const line = make("div", "line", make("span", "number", String(i + 1)), make("code", "", code));
        this.lines.set(`${file}:${i + 1}`, line);
        this.element.append(line);
      });
    }
    for (const remark of [...remarks].reverse()) {
      const line = this.lines.get(`${remark.file}:${remark.line}`);
      line?.classList.add(remark.tone);
      line?.after(make("div", `remark ${remark.tone}`, remark.text));
    }
  }

  /** @param {Place & {thread: number}} at */
  light(at) {
    this.lit?.classList.remove("lit");
    this.lit = this.lines.get(`${at.file}:${at.line}`);
    if (!this.lit) return;
    this.lit.classList.add("lit");
    this.lit.dataset.colour = String(at.thread % 5);
    const top = this.lit.offsetTop - this.element.scrollTop;
    if (top < 40 || top > this.element.clientHeight - 80) {
      this.element.scrollTop = this.lit.offsetTop - this.element.clientHeight / 2;
    }
  }
}
