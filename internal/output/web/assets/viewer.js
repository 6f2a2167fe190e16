"use strict";
/* global make, assignments, Listing, Stepper, remarksOn */
/* exported showResult */

/** @type {Stepper | undefined} the one that the keyboard drives */
let activeStepper;

document.addEventListener("keydown", (event) => {
  const typing = event.target instanceof HTMLElement && event.target.matches("input, textarea, select");
  if (!typing && !event.altKey && !event.ctrlKey && !event.metaKey && activeStepper?.press(event.key)) event.preventDefault();
});

/** @param {Result} r @returns {HTMLElement} */
function banner(r) {
  const fault = r.violation ? `${r.violation.kind}: ${r.violation.message.replace(/^deadlock: /, "")}` : "";
  let [word, tone, text] = [r.verdict ?? "", r.verdict ?? "", fault || r.reason || ""];
  if (r.error) {
    [word, tone, text] = ["error", "violated", (r.error.line ? `line ${r.error.line}:${r.error.column}: ` : "") + r.error.message];
  } else if (r.verdict === "verified") {
    text = r.correctness ? `${r.correctness} correctness` : r.formulas?.map((f) => f.formula).join("; ") ?? "no run goes wrong";
  } else if (!r.verdict) {
    word = r.complete === false ? "incomplete" : r.command ?? "done";
    tone = fault ? "violated" : r.reason ? "unknown" : "neutral";
    text ||= r.outcomes ? `${r.outcomes.length} outcomes` : r.paths ? `${r.paths.length} paths` : r.exit === undefined ? "" : `exit ${r.exit}`;
  }
  const effort = [r.engine, r.stats?.states && `${r.stats.states.toLocaleString("en")} states`, r.stats && `${r.stats.seconds.toFixed(2)} s`];
  const starved = r.violation?.starved?.length ? [`never moves in the loop: ${r.violation.starved.join(", ")}`] : [];
  return make("header", "banner",
    make("div", "headline", make("strong", `verdict ${tone}`, word), make("span", "message", text), make("span", "hint", effort.filter(Boolean).join(" · "))),
    ...[...starved, ...(r.notes ?? [])].map((note) => make("p", "note", note)));
}

/** @param {HTMLElement} into @param {Outcome} run @param {Sources} sources */
function showRun(into, run, sources) {
  activeStepper = new Stepper(run, sources);
  into.append(activeStepper.element);
  activeStepper.show(0);
}

/** Shows one of several runs at a time. @param {HTMLElement} into @param {(Outcome & {label: string})[]} runs @param {Sources} sources */
function showChoice(into, runs, sources) {
  const chosen = make("div", "chosen");
  const tabs = runs.map((run) => {
    const tab = make("button", run.violation ? "tab violated" : "tab", run.label);
    tab.addEventListener("click", () => {
      tabs.forEach((other) => other.setAttribute("aria-pressed", String(other === tab)));
      chosen.replaceChildren();
      showRun(chosen, run, sources);
    });
    return tab;
  });
  into.append(make("nav", "tabs", ...tabs), chosen);
  tabs[Math.max(runs.findIndex((run) => run.violation), 0)]?.click();
}

/** @param {Outcome} o @returns {string} */
function outcomeLabel(o) {
  const globals = assignments(Object.entries(o.globals ?? {}).map(([name, value]) => ({ name, value })));
  return [o.violation?.kind ?? `exit ${o.exit}`, o.stdout && `output ${JSON.stringify(o.stdout)}`, globals].filter(Boolean).join(", ");
}

/** @param {Result} r @returns {Remark[]} */
function proofRemarks(r) {
  /** @type {Record<string, string>} */
  const marks = { verified: "✓", violated: "✗", unknown: "?" };
  return [
    ...(r.invariants ?? []).map((inv) => ({ ...inv, tone: "neutral", text: `${inv.kind} invariant: ${inv.formula}` })),
    ...(r.obligations ?? []).map((o) => ({
      ...o, tone: o.verdict,
      text: `${marks[o.verdict]} ${o.kind}: ${o.text}${o.values?.length ? `, where ${assignments(o.values)}` : ""}${o.reason ? ` (${o.reason})` : ""}`,
    })),
    ...(r.obligations ? [] : remarksOn(r.violation)),
  ];
}

/** A subtree is built when it is first opened. @param {Derivation} node @param {number} depth @returns {HTMLElement} */
function derivationTree(node, depth) {
  const judgement = [make("span", "rule", node.rule), make("code", "", `⟨${node.phrase}, ${node.state}⟩ ⇓ ${node.result}`)];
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

/** @param {string[][]} rows the first holds the headings @returns {HTMLElement} */
function table(rows) {
  return make("div", "pane", make("table", "", ...rows.map((row, i) => make("tr", "", ...row.map((text) => make(i ? "td" : "th", "", text))))));
}

/** @param {Binding[]} list @returns {string} */
function bindings(list) {
  return list.map((b) => `${b.changed ? "*" : ""}${b.name} ↦ ${b.value}`).join("\n");
}

/** Replaces what `into` shows by a result. @param {HTMLElement} into @param {Result} r @param {Sources} sources */
function showResult(into, r, sources) {
  activeStepper = undefined;
  into.replaceChildren(banner(r));
  if (r.output !== undefined) {
    into.append(make("pre", "pane", r.output));
  } else if (r.derivation) {
    const names = (r.derivation.where ?? []).map((d) => make("div", "axiom", make("code", "", `${d.name} = ${d.meaning}`)));
    into.append(make("div", "pane derivation", derivationTree(r.derivation.root, 0), make("h2", "", "where"), ...names));
  } else if (r.steps) {
    into.append(table([["step", "thread", "rule", "control", "values", "environment", "store"], ...r.steps.map((s) =>
      [String(s.step), String(s.thread), s.rule, s.control.slice(0, 6).join("\n"), s.values.join("\n"), bindings(s.environment), bindings(s.store)])]));
  } else if (r.paths) {
    into.append(table([["condition", "final state", "input", "outcome"], ...r.paths.map((p) => [p.condition, assignments(p.state), p.input, outcomeLabel(p)])]));
  } else if (r.outcomes) {
    showChoice(into, r.outcomes.map((o) => ({ ...o, label: outcomeLabel(o) })), sources);
  } else if (r.formulas && r.formulas.length > 1) {
    showChoice(into, r.formulas.map((f) => ({ ...f, label: `${f.verdict}: ${f.formula}` })), sources);
  } else if (r.command === "run") {
    into.append(make("pre", "pane", r.stdout || Object.entries(r.globals ?? {}).map(([name, value]) => `${name} = ${value}`).join("\n")));
  } else if (r.trace?.length || r.violation?.accesses) {
    showRun(into, r, sources);
  } else if (r.verdict) {
    into.append(new Listing(sources, proofRemarks(r)).element);
  }
  if (r.rounds?.length) {
    into.append(table([["spurious path", "why no run takes it", "new predicates"], ...r.rounds.map((round) =>
      [round.path.map((s) => `${s.line}: ${s.text}`).join("\n"), round.why.join("\n"), round.predicates.join("\n")])]));
  }
}
