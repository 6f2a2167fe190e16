import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  // The viewer's files are plain scripts that a page joins into one.
  { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.nodeBuiltin } },
];
