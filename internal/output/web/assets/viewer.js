"use strict";
/* global make, assignments, Stepper, remarksOn, remarkElement */
/* exported showResult */

/** @type {Stepper | undefined} the one that the keyboard drives */
let activeStepper;

document.addEventListener("keydown", (event) => {
  const typing =
    event.target instanceof HTMLElement && event.target.matches("input, textarea, select, [contenteditable]");
  const modified = event.altKey || event.ctrlKey || event.metaKey;
  if (!typing && !modified && activeStepper?.element.isConnected && activeStepper.press(event.key))
    event.preventDefault();
});

/** @param {number} n @param {string} noun @returns {string} */
function count(n, noun) {
  return `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
}

/** @param {Result} r @returns {string} what "verified" means for it */
function promiseOf(r) {
  if (r.correctness) return `${r.correctness} correctness`;
  if (r.formulas) return `every run satisfies ${r.formulas.map((f) => f.formula).join("; ")}`;
  return r.properties && r.properties.length <= 4 ? `no run violates ${r.properties.join(", ")}` : "no run goes wrong";
}

/** @param {Result} r @returns {{word: string, tone: string, text: string}} */
function headlineOf(r) {
  const v = r.violation;
  const fault = v ? `${v.kind}: ${v.message.replace(new RegExp(`^${v.kind}: `), "")}` : "";
  if (r.error) {
    const place = r.error.line ? `line ${r.error.line}:${r.error.column}: ` : "";
    return { word: "error", tone: "violated", text: place + r.error.message };
  }
  if (r.verdict) {
    return {
      word: r.verdict,
      tone: r.verdict,
      text: r.verdict === "verified" ? promiseOf(r) : fault || r.reason || "",
    };
  }
  const runs = r.outcomes ?? r.paths;
  const faulty = runs?.filter((run) => run.violation).length;
  const found = runs && count(runs.length, r.paths ? "path" : "outcome") + (faulty ? `, ${faulty} with a fault` : "");
  return {
    word: r.complete === false ? "incomplete" : (r.command ?? "done"),
    tone: fault || faulty ? "violated" : r.reason ? "unknown" : "neutral",
    text: fault || r.reason || found || (r.exit === undefined ? "" : `exit ${r.exit}`),
  };
}

/** @param {Result} r @returns {HTMLElement} */
function banner(r) {
  const { word, tone, text } = headlineOf(r);
  const message = make("span", "message", text);
  if (r.rests_on?.length) message.append(make("span", "proviso", `, but ${r.rests_on.join("; ")}`));
  const effort = [
    r.engine,
    r.stats?.states && count(r.stats.states, "state"),
    r.stats && `${r.stats.seconds.toFixed(2)} s`,
  ];
  const hint = make("span", "hint", effort.filter(Boolean).join(" · "));
  const starved = r.violation?.starved?.length ? [`never moves in the loop: ${r.violation.starved.join(", ")}`] : [];
  return make(
    "header",
    "banner",
    make("div", "headline", make("strong", `verdict ${tone}`, word), message, hint),
    ...(r.violation?.causes ?? []).map((cause) => make("p", "note cause", `because ${cause}`)),
    ...[...starved, ...(r.notes ?? [])].map((note) => make("p", "note", note)),
  );
}

/** @param {HTMLElement} into @param {Outcome} run @param {SourceView} source */
function showRun(into, run, source) {
  if (!run.trace?.length && !run.violation?.accesses) {
    activeStepper = undefined;
    source.annotate(remarksOn(run.violation));
    into.append(make("p", "note", run.reason ?? "There are no steps to show."), source.element ?? "");
    return;
  }
  activeStepper = new Stepper(run, source, remarksOf(run));
  into.append(activeStepper.element);
  activeStepper.show(0);
}

/**
 * Shows one of several runs at a time.
 * @param {HTMLElement} into @param {(Outcome & {label: string})[]} runs @param {SourceView} source
 */
function showChoice(into, runs, source) {
  const chosen = make("div", "chosen");
  const tabs = runs.map((run) => {
    const tab = make("button", run.violation ? "tab violated" : "tab", run.label);
    tab.addEventListener("click", () => {
      tabs.forEach((other) => other.setAttribute("aria-pressed", String(other === tab)));
      chosen.replaceChildren();
      showRun(chosen, run, source);
    });
    return tab;
  });
  into.append(make("nav", "tabs", ...tabs), chosen);
  tabs[
    Math.max(
      runs.findIndex((run) => run.violation),
      0,
    )
  ]?.click();
}

/** @param {Outcome} o @returns {string} */
function outcomeLabel(o) {
  const globals = assignments(Object.entries(o.globals ?? {}).map(([name, value]) => ({ name, value })));
  const output = o.stdout && `output ${JSON.stringify(o.stdout)}`;
  return [o.violation?.kind ?? `exit ${o.exit}`, output, globals].filter(Boolean).join(", ");
}

/** @param {Obligation} o @returns {Remark} */
function obligationRemark(o) {
  /** @type {Record<string, string>} */
  const marks = { verified: "✓", violated: "✗", unknown: "?" };
  const where = o.values?.length ? `, where ${assignments(o.values)}` : "";
  // Before its first semicolon, the reason of a failed obligation only repeats its text.
  const why = o.verdict === "violated" ? o.reason?.split("; ").slice(1).at(-1) : o.reason;
  const reason = why && !o.assumes ? ` (${why})` : "";
  const assumption = o.assumes ? `, but only if line ${o.assumes.line} holds` : "";
  const text = `${marks[o.verdict]} ${o.kind}: ${o.text}${assumption}${where}${reason}`;
  return { ...o, tone: o.assumes ? "unknown" : o.verdict, text };
}

/** @param {Result} r @returns {Remark[]} what it has to say about lines */
function remarksOf(r) {
  if (r.error) return [{ file: "", line: 0, column: 0, ...r.error, tone: "violated", text: r.error.message }];
  return [
    ...(r.invariants ?? []).map((inv) => ({ ...inv, tone: "neutral", text: `${inv.kind} invariant: ${inv.formula}` })),
    ...(r.obligations?.map(obligationRemark) ?? remarksOn(r.violation)),
    ...(r.changes ?? []).map((c) => ({ ...c, tone: "neutral", text: `${c.operation}: ${c.from} → ${c.to}` })),
    ...(r.paths ?? []).flatMap((path) => remarksOn(path.violation)),
  ];
}

/** A subtree is built when it is first opened. @param {Derivation} node @param {number} depth @returns {HTMLElement} */
function derivationTree(node, depth) {
  const judgement = [
    make("span", "rule", node.rule),
    make("code", "", `⟨${node.phrase}, ${node.state}⟩ ⇓ ${node.result}`),
  ];
  const premises = node.premises ?? [];
  if (!premises.length) return make("div", "axiom", ...judgement);
  const tree = /** @type {HTMLDetailsElement} */ (make("details", "", make("summary", "", ...judgement)));
  const unfold = () => {
    if (tree.open && tree.children.length === 1) tree.append(...premises.map((p) => derivationTree(p, depth + 1)));
  };
  tree.open = depth < 4;
  tree.addEventListener("toggle", unfold);
  unfold();
  return tree;
}

/** @param {string[]} headings @param {string[][]} rows @returns {HTMLElement} */
function table(headings, rows) {
  /** @param {string} tag @param {string[]} texts */
  const row = (tag, texts) => make("tr", "", ...texts.map((text) => make(tag, "", text)));
  return make("div", "pane", make("table", "", row("th", headings), ...rows.map((texts) => row("td", texts))));
}

/** @param {Snapshot[]} steps @returns {HTMLElement[]} */
function machineSteps(steps) {
  /** @param {Binding[]} list */
  const bindings = (list) => list.map((b) => `${b.changed ? "*" : ""}${b.name} ↦ ${b.value}`).join("\n");
  const key =
    "Each row is a rule and the configuration that it leads to. The stacks read from the top: " +
    "a phrase is still to run, an OPERATION waits for its values, and ⟨a ‖ b⟩ may go in any order. " +
    "loc(x) is the place of x, * has just changed, and ? is not set.";
  const rows = steps.map((s) => [
    `${s.step} ${s.rule}\nthread ${s.thread}, line ${s.line}`,
    s.control.slice(0, 6).join("\n"),
    s.values.join("\n"),
    bindings(s.environment),
    bindings(s.store),
  ]);
  const pane = table(["step", "control", "values", "environment", "store"], rows);
  pane.classList.add("machine");
  return [make("p", "note", key), pane];
}

/** @param {Result} r @returns {HTMLElement[]} */
function orderAdvice(r) {
  const repairs = "With these stronger orders, no run goes wrong.";
  const weakens = "These weaker orders would do, for this harness only: more threads or other calls may need more.";
  const advice = r.changes?.length ? (r.violation ? repairs : weakens) : "No change was found.";
  const notes = [advice, r.verdict === "unknown" ? "" : r.reason].flatMap((text) =>
    text ? make("p", "note", text) : [],
  );
  return r.diff ? [...notes, make("pre", "pane", r.diff)] : notes;
}

/** @param {Result} r @returns {HTMLElement[] | undefined} the body of a result that is a text, a tree or a table */
function plainBody(r) {
  if (r.output !== undefined) return [make("pre", "pane", r.output)];
  if (r.command === "orders") return orderAdvice(r);
  if (r.steps) return machineSteps(r.steps);
  if (r.derivation) {
    const names = (r.derivation.where ?? []).map((d) =>
      make("div", "axiom", make("code", "", `${d.name} = ${d.meaning}`)),
    );
    return [make("div", "pane derivation", derivationTree(r.derivation.root, 0), make("h2", "", "where"), ...names)];
  }
  if (r.paths) {
    const rows = r.paths.map((p) => {
      const example = [assignments(p.values), p.input.trim()].filter(Boolean).join("\n");
      return [p.condition, assignments(p.state), example, outcomeLabel(p)];
    });
    return [table(["condition", "final state", "input", "outcome"], rows)];
  }
  if (r.command === "run") {
    const state = Object.entries(r.globals ?? {}).map(([name, value]) => `${name} = ${value}`);
    return [make("pre", "pane", r.stdout || state.join("\n"))];
  }
  return undefined;
}

/** @param {Result} r @returns {HTMLElement[]} what --explain adds */
function explanation(r) {
  const rounds = (r.rounds ?? []).map((round) =>
    [round.path.map((s) => `${s.line}: ${s.text}`), round.why, round.predicates].map((lines) => lines.join("\n")),
  );
  const statements = (r.abstraction ?? []).map((s) => [
    `${s.line}: ${s.text}`,
    (s.queries ?? []).join("\n"),
    s.boolean,
  ]);
  return [
    ...(rounds.length ? [table(["spurious path", "why no run takes it", "new predicates"], rounds)] : []),
    ...(statements.length ? [table(["statement", "queries", "its abstraction"], statements)] : []),
  ];
}

/** @param {Remark[]} remarks @returns {HTMLElement[]} a list of them, for a page whose source is elsewhere */
function remarkList(remarks) {
  const rows = remarks.map((remark) => remarkElement({ ...remark, text: `line ${remark.line}: ${remark.text}` }));
  return rows.length ? [make("div", "pane findings", ...rows)] : [];
}

/** Replaces what `into` shows by a result. @param {HTMLElement} into @param {Result} r @param {SourceView} source */
function showResult(into, r, source) {
  activeStepper = undefined;
  into.replaceChildren(banner(r));
  if (r.outcomes) {
    showChoice(
      into,
      r.outcomes.map((o) => ({ ...o, label: outcomeLabel(o) })),
      source,
    );
  } else if (r.formulas && r.formulas.length > 1) {
    showChoice(
      into,
      r.formulas.map((f) => ({ ...f, label: `${f.verdict}: ${f.formula}` })),
      source,
    );
  } else if (r.verdict && r.command !== "orders" && (r.trace?.length || r.violation?.accesses)) {
    showRun(into, r, source);
  } else {
    const remarks = remarksOf(r);
    source.annotate(remarks);
    into.append(...(plainBody(r) ?? (source.element ? [source.element] : remarkList(r.error ? [] : remarks))));
  }
  into.append(...explanation(r));
}
