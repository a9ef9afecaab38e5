import { addConvention } from "../../src/store/conventions.ts";
import { saveDecision } from "../../src/store/decisions.ts";
import type { Database } from "../../src/store/schema.ts";
import { aFinding } from "./findings.ts";
import { aDecision, aReportedFinding, aResult, aStep } from "./results.ts";
import { ADMIN_TOKEN } from "./tribunal.ts";

export const DAY_MS = 24 * 60 * 60 * 1000;
export const PAGES = ["/", "/reviews", "/decisions", "/conventions", "/rules", "/jobs", "/audit"];
/** With the review that `fillDashboard` stores. */
export const FILLED_PAGES = [...PAGES, "/reviews/rev_1"];

/** A browser without the browser: it keeps cookies and follows no redirect. */
export function visitor(url: string, cookies = new Map<string, string>()) {
  async function send(path: string, form?: Record<string, string>, headers: Record<string, string> = {}) {
    const response = await fetch(url + path, {
      redirect: "manual",
      headers: { cookie: [...cookies].map((pair) => pair.join("=")).join("; "), ...headers },
      ...(form && { method: "POST", body: new URLSearchParams(form) }),
    });
    for (const cookie of response.headers.getSetCookie()) {
      const [name, value] = cookie.split(";")[0]!.split("=");
      cookies.set(name!, value!);
    }
    const html = await response.text();
    const text = html
      .replace(/<style>.*<\/style>/, "")
      .replace(/<[^>]*>/g, " ")
      .replace(/\s+/g, " ");
    return { status: response.status, headers: response.headers, html, text };
  }
  const csrf = async () => /name="csrf" value="([^"]+)"/.exec((await send("/audit")).html)![1]!;
  const act = async (path: string, back = "/") => send(path, { csrf: await csrf(), back });
  return { send, csrf, act, cookies };
}

export async function signedIn(url: string) {
  const admin = visitor(url);
  await admin.send("/login", { token: ADMIN_TOKEN });
  return admin;
}

export const aReviewRow = (number: number, fields: object = {}) => ({
  reviewId: `rev_${number}`,
  repository: "acme/shop",
  pullNumber: number,
  title: `Change number ${number}`,
  author: "author",
  url: `https://github.example/acme/shop/pull/${number}`,
  headSha: "a".repeat(40),
  trigger: "opened" as const,
  state: "published" as const,
  verdict: "approve" as const,
  costUsd: 0.25,
  ms: 40_000,
  fallbacks: 0,
  createdAt: Date.now(),
  ...fields,
});

/** Puts something on every page. `text` and `url` go into each field that comes from outside. */
export async function fillDashboard(db: Database, text: string, url: string) {
  const repository = "acme/shop";
  const draft = { title: text, message: text, quote: text, suggestion: text, path: text, personas: [text] };
  const finding = aFinding({ ...draft, ruleId: "no-console", source: "rule" });
  const result = aResult({
    summary: text,
    findings: [aReportedFinding(draft)],
    suppressed: [{ ...finding, decisionId: 1, decision: { type: "wontfix", decidedBy: "maintainer", url } }],
    dropped: [{ ...finding, severity: "low", reason: `Refuted: ${text}` }],
    silenced: [{ ...finding, severity: "medium", reason: `Ignored: ${text}`, expiresAt: null }],
    observed: [finding],
    gaps: [text],
    notices: [text],
    files: [
      { path: text, status: "skipped", reason: text, unread: true, previousPath: null, fingerprint: "1" },
    ],
    steps: [
      aStep({ toolCalls: [{ name: "read_file", input: text, error: text, ms: 4 }] }),
      aStep({ name: "verifier", runId: "run_2", startMs: 1200, ms: 300, outcome: "skipped", error: text }),
    ],
  });
  const verdicts = ["approve", "request_changes", "approve", "block", "incomplete", "approve", "skipped"];
  const earlier = Array.from({ length: 60 }, (_, index) =>
    aReviewRow(index + 2, {
      verdict: verdicts[index % 7],
      fallbacks: Number(index % 11 === 0),
      ms: 20_000 + ((index * 7919) % 50_000),
      createdAt: Date.now() - (((60 - index) ** 2 / 125) * DAY_MS - DAY_MS / 125).toFixed(0),
    }),
  );
  const latest = { title: text, url, postUrl: url, verdict: result.verdict, result: JSON.stringify(result) };
  await db
    .insertInto("reviews")
    .values([...earlier, aReviewRow(1, latest)])
    .execute();

  await saveDecision(
    db,
    aDecision({
      id: undefined,
      finding,
      path: text,
      reason: text,
      url,
      expiresAt: "2020-01-01T00:00:00.000Z",
    }),
  );
  await addConvention(db, { repository, text, path: null, createdBy: "maintainer", url });
  const stored = {
    repository,
    findingId: finding.id,
    reviewId: "rev_1",
    path: text,
    ruleId: "no-console",
    createdAt: Date.now(),
  };
  const reported = JSON.stringify({ ...finding, placement: "inline", carried: false });
  await db
    .insertInto("findings")
    .values(
      (["open", "fixed", "fixed"] as const).map((state, index) => ({
        ...{ ...stored, pullNumber: index + 1, state, finding: reported },
        ...({ severity: "high", category: "logic", fixedAt: index ? Date.now() + DAY_MS : null } as const),
      })),
    )
    .execute();
  await db
    .insertInto("ruleStates")
    .values({
      ...{
        repository,
        ruleId: "no-console",
        builtin: 0,
        inForce: 1,
        digest: "1",
        createdAt: Date.now(),
        countsSince: 0,
      },
      ...({ mode: "enforce", class: "hygiene", demotedTo: "warn", demotedAt: Date.now() } as const),
      demotionReason: "False positives are at 60% (6 of 10; 31.3% to 83.2%), over the budget of 5%.",
    })
    .execute();
  const parked = { state: "parked", attempts: 5, error: text, installationId: 0, repository } as const;
  const times = { runAt: Date.now(), createdAt: Date.now(), finishedAt: Date.now() };
  const delivery = {
    id: "wh_1",
    event: "review.completed",
    receiverId: "gone",
    host: "hooks.example",
    body: "{}",
  };
  await db
    .insertInto("jobs")
    .values([
      { ...parked, ...times, kind: "review", key: "acme/shop#1", payload: "{}" },
      { ...parked, ...times, kind: "webhook", key: "wh_1", payload: JSON.stringify(delivery) },
    ])
    .execute();
}
