import { DELIVERY_READERS } from "./events/readers.ts";

/** GitHub sends these to every App, and refuses a manifest that names them. */
const ALWAYS_SENT = ["ping", "installation", "installation_repositories"];

/** The events to subscribe to: those that Tribunal reads. */
export const APP_EVENTS: readonly string[] = [
  ...new Set([...DELIVERY_READERS.keys()].map((name) => name.replace(/\..*/, ""))),
].filter((event) => !ALWAYS_SENT.includes(event));

export interface Permission {
  /** As the API names it. */
  name: string;
  /** As GitHub's settings page names it. */
  label: string;
  level: "read" | "write";
  purpose: string;
}

export const NEEDED_PERMISSIONS: readonly Permission[] = [
  { name: "metadata", label: "Metadata", level: "read", purpose: "see who may give commands" },
  { name: "contents", label: "Contents", level: "read", purpose: "read code and configuration" },
  { name: "pull_requests", label: "Pull requests", level: "write", purpose: "post reviews" },
  { name: "checks", label: "Checks", level: "write", purpose: "report the verdict" },
  { name: "issues", label: "Issues", level: "write", purpose: "hear commands and file issues" },
];

export const RESOLVING_THREADS: Permission = {
  name: "contents",
  label: "Contents",
  level: "write",
  purpose: "resolve threads",
};

export const CODE_SCANNING: Permission = {
  name: "security_events",
  label: "Code scanning alerts",
  level: "read",
  purpose: "use code scanning results as evidence",
};
