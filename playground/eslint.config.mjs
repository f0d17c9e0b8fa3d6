import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// It is run from the folder above, which also has web/.
export default defineConfig(
  { ignores: ["playground/dist", "playground/compiler"] },
  js.configs.recommended,
  { files: ["playground/test/**", "web/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["playground/src/**/*.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
);
