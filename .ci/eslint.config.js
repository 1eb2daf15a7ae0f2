import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target", ".ci/venv"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  { files: [".ci/**"], languageOptions: { globals: globals.node } },
];
