"use strict";
/* global make, byId, showResult, JobForm */

const STORAGE_KEY = "tenet-playground";

/** @param {Job} job @returns {string} the job as a link's fragment and the browser's storage hold it */
function encodeJob({ options, ...rest }) {
  return new URLSearchParams({ ...options, ...rest }).toString();
}

/** @param {string} text @returns {Job | undefined} */
function decodeJob(text) {
  const { command, language, source, ...options } = Object.fromEntries(new URLSearchParams(text));
  return source === undefined ? undefined : { command, language, source, options };
}

/** @param {(storage: Storage) => void} use is not called, or is cut short, where the browser keeps no storage */
function withStorage(use) {
  try {
    use(localStorage);
  } catch (refusal) {
    console.warn("the text will not survive a reload:", refusal);
  }
}

/** @param {string} text */
function say(text) {
  byId("view").replaceChildren(make("p", "note status", text));
}

/** Reads a job's lines, showing progress, up to its result. @param {Response} response @returns {Promise<Result>} */
async function follow(response) {
  if (!response.ok || !response.body) throw new Error(await response.text());
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (pending + chunk.value).split("\n");
    pending = lines.pop() ?? "";
    for (const message of lines.map((line) => JSON.parse(line))) {
      if (message.result) return message.result;
      say(`Working: ${message.progress}`);
    }
  }
  throw new Error("the playground stopped before the job ended");
}

/** The page: it keeps the form's job across reloads, sends it, and shows its result. */
class Playground {
  constructor() {
    /** @type {AbortController | undefined} */
    this.running = undefined;
    /** @type {string | undefined} the job whose result is on show */
    this.answered = undefined;
    /** @type {string | undefined} a link's job, which is not saved over the user's own until it changes */
    this.linked = undefined;
    this.cancel = /** @type {HTMLButtonElement} */ (byId("cancel"));
    this.restoring = false;
    this.form = new JobForm(JSON.parse(byId("data").textContent ?? ""), () => this.changed());

    const element = /** @type {HTMLFormElement} */ (byId("job"));
    element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.submit();
    });
    element.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) element.requestSubmit();
    });
    this.cancel.addEventListener("click", () => this.running?.abort());
    byId("share").addEventListener("click", () => this.share());
    addEventListener("hashchange", () => this.openLink());
  }

  start() {
    withStorage((storage) => this.restore(storage.getItem(STORAGE_KEY) ?? ""));
    this.openLink();
    this.offerExamples();
  }

  /** @param {string} text @returns {boolean} whether it holds a job */
  restore(text) {
    const job = decodeJob(text);
    this.restoring = true;
    if (job) this.form.job = job;
    this.restoring = false;
    return job !== undefined;
  }

  openLink() {
    if (!this.restore(location.hash.slice(1))) return;
    this.linked = encodeJob(this.form.job);
    this.markStale();
  }

  changed() {
    const job = encodeJob(this.form.job);
    if (this.restoring || job === this.linked) return;
    this.linked = undefined;
    withStorage((storage) => storage.setItem(STORAGE_KEY, job));
    if (location.hash) history.replaceState(null, "", location.pathname);
    byId("share").textContent = "Copy a link";
    this.markStale();
  }

  /** Greys a result that is about another text or other options, so that no old verdict passes for a new one. */
  markStale() {
    byId("view").classList.toggle("stale", this.answered !== undefined && this.answered !== encodeJob(this.form.job));
  }

  async share() {
    history.replaceState(null, "", `#${encodeJob(this.form.job)}`);
    try {
      await navigator.clipboard.writeText(location.href);
      byId("share").textContent = "Copied";
    } catch {
      byId("share").textContent = "The link is in the address bar";
    }
  }

  /** @param {string} text stands in place of a result */
  clear(text) {
    this.running?.abort();
    this.running = this.answered = undefined;
    this.cancel.disabled = true;
    this.form.editor.annotate([]);
    this.markStale();
    say(text);
  }

  async submit() {
    this.clear("Working…");
    const mine = (this.running = new AbortController());
    const job = this.form.job;
    this.cancel.disabled = false;
    try {
      const headers = { "Content-Type": "application/json" };
      const request = { method: "POST", headers, body: JSON.stringify(job), signal: mine.signal };
      const result = await follow(await fetch("api/jobs", request));
      [this.answered, this.form.editor.judged] = [encodeJob(job), job.source];
      showResult(byId("view"), result, this.form.editor);
      this.markStale();
    } catch (failure) {
      if (this.running === mine) say(mine.signal.aborted ? "Cancelled." : String(failure));
    }
    if (this.running === mine) this.cancel.disabled = true;
  }

  async offerExamples() {
    /** @type {Example[]} */
    const all = await (await fetch("api/examples")).json();
    const list = /** @type {HTMLSelectElement} */ (byId("example"));
    list.append(...all.map((example) => new Option(example.name)));
    list.addEventListener("change", () => {
      const chosen = all.find((example) => example.name === list.value);
      if (!chosen) return;
      this.form.job = { ...chosen, source: chosen.text, options: chosen.options ?? {} };
      this.clear("Press Go. Undo, in the editor, brings back the text before this one.");
    });
  }
}

new Playground().start();
