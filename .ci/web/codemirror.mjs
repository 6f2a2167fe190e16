// What the playground uses of CodeMirror. bundle.mjs makes this the global `CodeMirror`.
export { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
export { bracketMatching, indentOnInput, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
export { c, cpp } from "@codemirror/legacy-modes/mode/clike";
export { Compartment, StateEffect, StateField } from "@codemirror/state";
export { Decoration, EditorView, keymap, lineNumbers, placeholder, WidgetType } from "@codemirror/view";
export { classHighlighter } from "@lezer/highlight";
