import { expect, test } from "vitest";
import { skipReasonByName } from "../../src/repository/path-kinds.ts";

test.each([
  ["web/package-lock.json", "lock file"],
  ["pnpm-lock.yaml", "lock file"],
  ["packages.lock.json", "lock file"],
  [".terraform.lock.hcl", "lock file"],
  [".devcontainer-lock.json", "lock file"],
  [".github/workflows/auto-lock.yml", null],
  ["config/account-lock.json", null],
])("%s is skipped as: %s", (path, reason) => {
  expect(skipReasonByName(path)).toBe(reason);
});
