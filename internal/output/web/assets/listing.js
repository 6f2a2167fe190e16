"use strict";
/* global make */
/* exported Listing, remarkElement */

/** @param {Remark} remark @returns {HTMLElement} */
function remarkElement(remark) {
  return make("div", `remark ${remark.tone}`, remark.text);
}

/** The SourceView of a page that has no editor: the files, with remarks under their lines and one line lit. */
class Listing {
  /** @param {Sources} sources */
  constructor(sources) {
    this.element = make("div", "pane listing");
    /** @type {Map<string, HTMLElement>} */
    this.lines = new Map();
    /** @type {HTMLElement | undefined} */
    this.lit = undefined;
    for (const [file, text] of Object.entries(sources)) {
      this.element.append(make("h2", "", file));
      text
        .replace(/\n$/, "")
        .split("\n")
        .forEach((code, i) => {
          const line = make("div", "line", make("span", "number", String(i + 1)), make("code", "", code));
          this.lines.set(`${file}:${i + 1}`, line);
          this.element.append(line);
        });
    }
  }

  /** @param {Remark[]} remarks */
  annotate(remarks) {
    this.element.querySelectorAll(".remark").forEach((old) => old.remove());
    this.element.querySelectorAll(".faulty, .lit").forEach((old) => old.classList.remove("faulty", "lit"));
    for (const remark of [...remarks].reverse()) {
      const line = this.lines.get(`${remark.file}:${remark.line}`);
      if (remark.tone === "violated") line?.classList.add("faulty");
      line?.after(remarkElement(remark));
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
