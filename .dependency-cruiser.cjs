// Imports run one way: a folder may use the layers below its own, never one above.
const layers = [
  ["cli"],
  ["server\\.ts"],
  ["http"],
  ["jobs"],
  ["github", "store", "notify", "evaluation", "report"],
  ["review"],
];
const inside = (folders) => `^src/(${folders.join("|")})(/|$)`;

module.exports = {
  forbidden: [
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    ...layers.slice(1).map((folders, index) => ({
      name: "imports-run-downwards",
      severity: "error",
      from: { path: inside(folders) },
      to: { path: inside(layers.slice(0, index + 1).flat()) },
    })),
    {
      name: "foundations-stand-alone",
      severity: "error",
      from: { path: "^src/", pathNot: inside(layers.flat()) },
      to: { path: inside(layers.flat()) },
    },
    {
      name: "review-knows-no-transport",
      severity: "error",
      from: { path: "^src/review/" },
      to: { path: "node_modules/(@octokit|fastify|kysely|pg|better-sqlite3)" },
    },
    { name: "no-test-code", severity: "error", from: { path: "^src/" }, to: { path: "^(test|bench|demo)/" } },
  ],
  options: { parser: "swc", doNotFollow: { path: "node_modules" } },
};
