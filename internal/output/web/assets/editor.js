"use strict";
/* global CodeMirror, remarkElement */
/* exported Editor */

/** The name under which a job's text is read. */
const EDITED_FILE = "<stdin>";

/** @param {string} words the keywords @returns {EditorSyntax} that of IMP and BPLC, which share their tokens */
function teachingSyntax(words) {
  const keywords = new Set(words.split(" "));
  return {
    startState: () => ({ inComment: false }),
    token(stream, untyped) {
      const state = /** @type {{inComment: boolean}} */ (untyped);
      if (state.inComment || stream.match("/*")) {
        state.inComment = !stream.match(/^.*?\*\//);
        if (state.inComment) stream.skipToEnd();
        return "comment";
      }
      if (stream.match(/^(\/\/|#|---|\*\*\*).*/)) return "comment";
      if (stream.match(/^\d+(\.\d+)?/)) return "number";
      if (stream.match(/^'[^\s()[\]{},]+/)) return "string";
      if (stream.match(/^[\p{L}_][\p{L}\p{N}_']*/u)) return keywords.has(stream.current()) ? "keyword" : null;
      stream.next();
      return null;
    },
    languageData: { commentTokens: { line: "//" } },
  };
}

/** @type {Record<string, EditorSyntax>} */
const SYNTAXES = {
  c: CodeMirror.c,
  cpp: CodeMirror.cpp,
  cink: CodeMirror.cpp,
  imp: teachingSyntax(
    "skip if then else fi while do done od int print assert assume pre post invariant variant " +
      "true false not and or implies forall exists module var const init proc end exec mc nop exit",
  ),
  bplc: teachingSyntax(
    "run rat boo idn add sub mul div gt ge lt le eq neg and or nop choice assign loop if " +
      "cns ref prc par vod for dec blk cal act print seq exit true false valueOf modelCheck",
  ),
};

/** A remark under a line of the editor. */
class RemarkWidget extends CodeMirror.WidgetType {
  /** @param {Remark} remark */
  constructor(remark) {
    super();
    this.remark = remark;
  }

  toDOM() {
    return remarkElement(this.remark);
  }
}

/** A set of decorations that an effect replaces. An edit clears them, since they are about the old text. */
function decorationLayer() {
  /** @type {EditorEffect} */
  const set = CodeMirror.StateEffect.define();
  const field = CodeMirror.StateField.define({
    create: () => /** @type {EditorDecorations} */ (CodeMirror.Decoration.none),
    update(old, change) {
      const fresh = change.effects.find((effect) => effect.is(set));
      if (fresh) return CodeMirror.Decoration.set(fresh.value, true);
      return change.docChanged ? CodeMirror.Decoration.none : old;
    },
    provide: (self) => CodeMirror.EditorView.decorations.from(self),
  });
  return { set, field };
}

/** The playground's editor. It is also the SourceView in which a result marks its lines. */
class Editor {
  /** @param {HTMLElement} parent @param {string} text @param {() => void} edited */
  constructor(parent, text, edited) {
    const { EditorView, keymap } = CodeMirror;
    this.syntax = new CodeMirror.Compartment();
    this.remarks = decorationLayer();
    this.lit = decorationLayer();
    /** @type {string | undefined} the text that the result on show is about */
    this.judged = undefined;
    this.view = new EditorView({
      parent,
      doc: text,
      extensions: [
        CodeMirror.lineNumbers(),
        CodeMirror.history(),
        CodeMirror.bracketMatching(),
        CodeMirror.indentOnInput(),
        CodeMirror.syntaxHighlighting(CodeMirror.classHighlighter),
        CodeMirror.placeholder("Type a program, or pick an example."),
        // Ctrl+Enter is the form's, and must not insert a line. Escape and then Tab leaves the editor.
        keymap.of([{ key: "Mod-Enter", run: () => true }, CodeMirror.indentWithTab]),
        keymap.of([...CodeMirror.defaultKeymap, ...CodeMirror.historyKeymap]),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Program", id: "source" }),
        EditorView.updateListener.of((update) => update.docChanged && edited()),
        this.syntax.of([]),
        this.remarks.field,
        this.lit.field,
      ],
    });
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** Replaces the text, as one step that the user can undo. */
  set text(text) {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      annotations: CodeMirror.isolateHistory.of("full"),
      scrollIntoView: true,
    });
  }

  /** @param {string} language */
  highlightAs(language) {
    this.view.dispatch({ effects: this.syntax.reconfigure(CodeMirror.StreamLanguage.define(SYNTAXES[language])) });
  }

  /** @param {{file: string, line: number}} at */
  lineAt(at) {
    const { doc } = this.view.state;
    const here = at.file === EDITED_FILE && at.line >= 1 && this.judged === this.text;
    return here ? doc.line(Math.min(at.line, doc.lines)) : undefined;
  }

  /** @param {Remark[]} remarks */
  annotate(remarks) {
    const { Decoration, EditorView } = CodeMirror;
    /** @type {EditorDecoration[]} */
    const marks = [];
    let firstFault;
    for (const remark of remarks) {
      const line = this.lineAt(remark);
      if (!line) continue;
      marks.push(Decoration.widget({ widget: new RemarkWidget(remark), block: true, side: 1 }).range(line.to));
      if (remark.tone !== "violated") continue;
      firstFault ??= line.from;
      marks.push(Decoration.line({ class: "faulty" }).range(line.from));
      const from = line.from + [...line.text].slice(0, Math.max(remark.column - 1, 0)).join("").length;
      const word = line.text.slice(from - line.from).match(/^(\w+|\S)/u);
      if (word) marks.push(Decoration.mark({ class: "blamed" }).range(from, from + word[0].length));
    }
    const scroll = firstFault === undefined ? [] : [EditorView.scrollIntoView(firstFault, { yMargin: 60 })];
    this.view.dispatch({ effects: [this.remarks.set.of(marks), this.lit.set.of([]), ...scroll] });
  }

  /** @param {Place & {thread: number}} at */
  light(at) {
    const line = this.lineAt(at);
    if (!line) return this.view.dispatch({ effects: this.lit.set.of([]) });
    const lit = CodeMirror.Decoration.line({ class: "lit", attributes: { "data-colour": String(at.thread % 5) } });
    const scroll = CodeMirror.EditorView.scrollIntoView(line.from, { yMargin: 60 });
    this.view.dispatch({ effects: [this.lit.set.of([lit.range(line.from)]), scroll] });
  }
}
