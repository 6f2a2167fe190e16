// The types of the global that bundle.mjs makes.
declare const CodeMirror: typeof import("./codemirror.mjs");
type EditorDecoration = import("@codemirror/state").Range<import("@codemirror/view").Decoration>;
type EditorDecorations = import("@codemirror/view").DecorationSet;
type EditorEffect = import("@codemirror/state").StateEffectType<EditorDecoration[]>;
type EditorSyntax = import("@codemirror/language").StreamParser<unknown>;
