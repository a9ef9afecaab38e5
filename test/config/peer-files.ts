const json = (value: unknown) => JSON.stringify(value, null, 2);

export const GREPTILE = {
  ".greptile/config.json": json({
    shouldUpdateDescription: true,
    strictness: 3,
    commentTypes: ["logic"],
    model: "their-model",
    disabledLabels: ["hold"],
    ignoreKeywords: "wip\ndo not merge",
    ignorePatterns: "build/**\n*.gen.ts",
    hideFooter: true,
    summarySection: { included: true, collapsible: true, defaultOpen: true },
    issuesTableSection: { included: false },
    instructions: "Prices are cents.",
    rules: [
      { id: "use-clock", rule: "Read time from the clock service.", scope: ["lib/**"], severity: "high" },
      { rule: "Queries filter by tenant." },
      { id: "unused", rule: "Off.", enabled: false },
    ],
  }),
  ".greptile/rules.md": "# Carts\n\nA cart is never null.\n",
  ".greptile/files.json": json({ files: [{ path: "carts.md", description: "Carts", scope: ["lib/**"] }] }),
  "lib/old/.greptile/config.json": json({ strictness: 1, disabledRules: ["use-clock"], statusCheck: false }),
  "attic/.greptile/config.json": json({ skipReview: "AUTOMATIC" }),
  "carts.md": "",
};

export const SIGILIX = {
  "sigilix.json": json({
    guidance: "A café's shop.",
    rules: { tests: "Prefer tables." },
    pathFilters: ["out/**", "!out/keep.js"],
    profile: "assertive",
    deterministicChecks: [
      { id: "no-alert", pattern: " alert\\(", severity: "critical", message: "Use a toast.", flags: "i" },
      { id: "ahead", pattern: "a(?=b)", severity: "info", message: "Looks ahead." },
    ],
    commands: { improve: { prompt: "Be brief." } },
    depVulns: { enabled: false },
    describe: { enabled: false },
    sensitivity: { level: "standard" },
  }),
};

export const OWLSIGHT = {
  ".owlsight/rules/close-streams.md":
    "---\ntitle: Close streams\nseverity: Critical\ncategory: Plumbing\ndescription: They leak.\n---\nClose each stream.",
  ".owlsight/rules/short-names.md": "# Short names\n\nKeep names short.",
};

export const KODUS = {
  "kodus-config.yml":
    "version: '1.2'\nreviewOptions: { performance: false }\nsuggestionControl:\n  groupingMode: smart\n  maxSuggestions: 4\n  severityLevelFilter: high\nignorePaths: [seed.sql]\nautomatedReviewActive: false",
  "api/.kody-rules/review/paging.yml":
    "title: Page lists\nrule: Every list is paged.\nseverity: low\npath: 'v1/*.{ts,js}, v2/**'\nexamples:\n  - { snippet: all(), isCorrect: false }",
  ".kody-rules/memories/logs.yml": "title: Logs\nrule: We log JSON.",
};
