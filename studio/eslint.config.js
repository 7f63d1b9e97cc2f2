import js from "@eslint/js";
import globals from "globals";

const asMarkup = "Names from a model must be shown as text; build elements with dom.js.";

export default [
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  {
    files: ["page/**/*.js"],
    languageOptions: { globals: globals.browser },
    rules: {
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: asMarkup,
        })),
      ],
    },
  },
  { files: ["browser-tests/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
