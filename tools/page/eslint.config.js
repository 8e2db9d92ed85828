import css from "@eslint/css";
import js from "@eslint/js";

export default [
  {
    ...js.configs.recommended,
    files: ["**/*.{js,mjs}"],
    rules: {
      ...js.configs.recommended.rules,
      // The page's scripts share one scope, in which the type checker finds the undefined names.
      "no-undef": "off",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Patterns and texts must stay text.",
        })),
      ],
    },
  },
  { files: ["tools/cli/**/*.js"], languageOptions: { sourceType: "script" } },
  { ...css.configs.recommended, files: ["**/*.css"], language: "css/css" },
];
