// The rules for all JavaScript. `./dev lint` installs eslint under build-lint.

import { createRequire } from "node:module";

const require = createRequire(new URL("build-lint/", import.meta.url));
const globals = require("globals");

export default [
  { ignores: ["build*/"] },
  require("@eslint/js").configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      curly: "error",
      eqeqeq: "error",
      "max-len": ["error", 120],
      "no-shadow": "error",
      "no-unused-expressions": "error",
      "no-var": "error",
      "prefer-const": "error",
      quotes: ["error", "double", { avoidEscape: true }],
      semi: "error",

      // Text from a file or a machine must never become markup.
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  { files: ["**/*.mjs", "clients/js/node_socket.js"], languageOptions: { globals: globals.node } },
];
