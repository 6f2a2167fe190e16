"use strict";
/* global make, byId, showResult */

{
  const form = /** @type {HTMLFormElement} */ (byId("job"));
  const source = /** @type {HTMLTextAreaElement} */ (byId("source"));
  const [example, language, command] = ["example", "language", "command"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
  const cancel = /** @type {HTMLButtonElement} */ (byId("cancel"));
  /** @type {AbortController | undefined} */
  let running;

  /** @param {number} [faulty] the line to mark */
  const drawGutter = (faulty) => {
    byId("gutter").replaceChildren(...source.value.split("\n").map((_, i) => make("div", i + 1 === faulty ? "faulty" : "", String(i + 1))));
    byId("gutter").scrollTop = source.scrollTop;
  };

  const showOptions = () => {
    for (const label of form.querySelectorAll("label")) {
      const commands = label.dataset.for?.split(" ");
      label.hidden = commands !== undefined && !commands.includes(command.value);
    }
  };

  /** @returns {Record<string, string>} */
  const options = () => Object.fromEntries([...new FormData(form)]
    .filter(([name, value]) => value !== "" && !form.querySelector(`[name="${name}"]`)?.closest("label")?.hidden)
    .map(([name, value]) => [name, String(value)]));

  /** @param {string} text */
  const say = (text) => byId("view").replaceChildren(make("p", "note status", text));

  /** Reads a job's lines, showing progress, up to its result. @param {Response} response @returns {Promise<Result>} */
  const follow = async (response) => {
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
  };

  const submit = async () => {
    running?.abort();
    const mine = (running = new AbortController());
    const job = { command: command.value, language: language.value, source: source.value, options: options() };
    cancel.disabled = false;
    say("Working…");
    try {
      const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(job), signal: mine.signal };
      const result = await follow(await fetch("api/jobs", request));
      showResult(byId("view"), result, { "<stdin>": job.source });
      const blamed = result.error ?? result.violation;
      drawGutter(blamed?.file === "<stdin>" ? blamed.line : undefined);
    } catch (failure) {
      if (running === mine) say(mine.signal.aborted ? "Cancelled." : String(failure));
    }
    if (running === mine) cancel.disabled = true;
  };

  const offerExamples = async () => {
    /** @type {{name: string, language: string, text: string}[]} */
    const all = await (await fetch("api/examples")).json();
    example.append(...all.map((e) => new Option(e.name)));
    example.addEventListener("change", () => {
      const chosen = all.find((e) => e.name === example.value);
      if (chosen) [source.value, language.value] = [chosen.text, chosen.language];
      drawGutter();
    });
  };

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  cancel.addEventListener("click", () => running?.abort());
  command.addEventListener("change", showOptions);
  source.addEventListener("input", () => drawGutter());
  source.addEventListener("scroll", () => (byId("gutter").scrollTop = source.scrollTop));
  showOptions();
  drawGutter();
  offerExamples();
}
