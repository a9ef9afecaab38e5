import type { ChangedFile, DiffSide } from "./changes.ts";

export type Permissions = Record<string, "read" | "write">;
export type Role = "read" | "triage" | "write" | "maintain" | "admin";

export interface AppState {
  id: number;
  slug: string;
  name: string;
  owner: string;
  privateKey: string;
  webhookSecret: string;
  webhookUrl: string | null;
  setupUrl: string | null;
  permissions: Permissions;
  events: string[];
}

export interface InstallationState {
  id: number;
  account: string;
}

/** Whoever holds a token. A bot's login ends in `[bot]`. */
export interface Actor {
  kind: "installation" | "user" | "actions";
  login: string;
  permissions: Permissions;
  installationId?: number;
}

interface PostState {
  id: number;
  author: string;
  body: string;
  createdAt: string;
}

export interface CommentState extends PostState {
  reactions: { id: number; content: string; author: string }[];
}

export interface ReviewState extends PostState {
  state: "APPROVED" | "CHANGES_REQUESTED" | "COMMENTED" | "DISMISSED" | "PENDING";
  commitId: string;
  dismissalMessage?: string;
}

export interface ReviewCommentState extends CommentState {
  reviewId: number;
  inReplyTo: number | null;
  commitId: string;
  path: string;
  side: DiffSide;
  /** The range's last line. Null for a comment on a file, and once it is outdated. */
  line: number | null;
  startLine: number | null;
  originalLine: number | null;
  /** The commented line, with its `+` or `-`. */
  lineText: string | null;
  /** Kept on a thread's first comment. */
  resolved: boolean;
}

export interface IssueState extends PostState {
  number: number;
  title: string;
  state: "open" | "closed";
  stateReason: string | null;
  labels: string[];
  comments: CommentState[];
}

export interface PullState extends IssueState {
  repository: RepositoryState;
  draft: boolean;
  merged: boolean;
  fork: boolean;
  branch: string;
  baseBranch: string;
  headSha: string;
  baseSha: string;
  /** Oldest first; a force-push removes some. */
  commits: string[];
  files: ChangedFile[];
  reviews: ReviewState[];
  reviewComments: ReviewCommentState[];
}

export interface CheckRunState {
  id: number;
  name: string;
  headSha: string;
  externalId: string;
  status: string;
  conclusion: string | null;
  title: string | null;
  summary: string | null;
  detailsUrl: string | null;
}

export interface AnalysisState {
  id: number;
  ref: string;
  commitSha: string;
  sarif: any;
}

export interface RepositoryState {
  id: number;
  owner: string;
  name: string;
  fullName: string;
  dir: string;
  private: boolean;
  hasIssues: boolean;
  defaultBranch: string;
  /** Whether the App's installation on the owner covers it. */
  installed: boolean;
  collaborators: Record<string, Role>;
  actionsMayApprove: boolean;
  /** Branch protection that lets only administrators dismiss a review. */
  restrictsDismissals: boolean;
  branches: Map<string, string>;
  pulls: PullState[];
  issues: IssueState[];
  checkRuns: CheckRunState[];
  /** Null while code scanning is off. */
  analyses: AnalysisState[] | null;
}

export interface Delivery {
  id: string;
  guid: string;
  event: string;
  action: string;
  payload: any;
  deliveredAt: string;
  redelivery: boolean;
  /** The receiver's answer; 0 for none, and null while it is awaited. */
  status: number | null;
}

export interface World {
  url: string;
  dir: string;
  app: AppState;
  installations: InstallationState[];
  tokens: Map<string, Actor>;
  /** By lower-case full name. */
  repositories: Map<string, RepositoryState>;
  /** Apps made from a manifest, by the code that claims them. */
  manifestCodes: Map<string, AppState>;
  hook: { source: "app" | "repository"; form: boolean };
  deliveries: Delivery[];
  inFlight: Set<Promise<unknown>>;
  nextId(): number;
}

export const now = () => new Date().toISOString().replace(/\.\d+/, "");

export const isBot = (login: string) => login.endsWith("[bot]");

export function newPost(world: World, author: string, body: string): PostState {
  return { id: world.nextId(), author, body, createdAt: now() };
}

export function newIssue(
  world: World,
  repository: RepositoryState,
  { author, title, body, labels }: Pick<IssueState, "author" | "title" | "body" | "labels">,
): IssueState {
  const number = repository.pulls.length + repository.issues.length + 1;
  return {
    ...newPost(world, author, body),
    number,
    title,
    labels,
    state: "open",
    stateReason: null,
    comments: [],
  };
}

export function installationOn(world: World, repository: RepositoryState) {
  return repository.installed
    ? world.installations.find(({ account }) => account === repository.owner)
    : undefined;
}

export function canPush(repository: RepositoryState, login: string) {
  return ["write", "maintain", "admin"].includes(repository.collaborators[login] ?? "");
}

export function threadOf(pull: PullState, first: ReviewCommentState) {
  return [first, ...pull.reviewComments.filter(({ inReplyTo }) => inReplyTo === first.id)];
}
