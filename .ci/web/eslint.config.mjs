import js from "@eslint/js";
import globals from "globals";

// The viewer's files are plain scripts that a page joins into one.
export default [js.configs.recommended, { languageOptions: { sourceType: "script", globals: globals.browser } }];
