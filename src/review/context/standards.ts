import { globMatcher } from "../../text/glob.ts";
import { oneLine, paragraphs, shorten } from "../../text/phrases.ts";
import { element, fitted, tagged, withoutTags } from "../prompts/format.ts";
import type { Workspace } from "../workspace.ts";
import { rememberedNotes } from "./remembered.ts";

const MAX_DOCUMENTS = 10;
const MAX_DOCUMENT_TOKENS = 3000;
const MAX_SCOPE_PATHS = 12;
const AGENT_FILES = ["AGENTS.md", "CLAUDE.md"];

/** What the team wants reviewers of these paths to know, from the base branch and the database, within `room` tokens. */
export async function describeStandards(
  paths: string[],
  workspace: Workspace,
  room: number,
): Promise<string> {
  const { config, memory } = workspace.request;
  const conventions = config.settings.subsystems.memory ? memory.conventions.toReversed() : [];
  const remembered = conventions.map(({ text, path }) => ({ text, applies: globMatcher([path ?? "*"]) }));
  const guidance = scoped(paths, (path) => config.forPath(path).guidance);
  const notes = rememberedNotes(
    scoped(paths, (path) =>
      remembered.flatMap(({ text, applies }) => (applies(path) ? `- ${oneLine(text)}` : [])),
    ),
    paths,
    workspace,
  );
  const written = fitted(
    await workspace.mask(paragraphs(...guidance, withoutTags(notes))),
    Math.floor(room / 2),
  );
  const documents = await readDocuments(paths, workspace, Math.floor(room / 2));
  const content = paragraphs(written, ...documents);
  return content && element("standards", content);
}

/** Each distinct text once, with the files that it applies to unless that is all of them. */
export function scoped(paths: string[], textsFor: (path: string) => string[]): string[] {
  const pathsOf = new Map<string, string[]>();
  for (const path of paths) {
    for (const text of new Set(textsFor(path))) {
      if (!pathsOf.has(text)) pathsOf.set(text, []);
      pathsOf.get(text)?.push(path);
    }
  }
  return [...pathsOf].map(([text, applies]) => {
    if (applies.length === paths.length) return text;
    const names = applies.slice(0, MAX_SCOPE_PATHS).map((path) => JSON.stringify(path));
    return `${text}\n(Applies only to ${names.join(", ")}${applies.length > names.length ? " and files like them" : ""}.)`;
  });
}

async function readDocuments(
  paths: string[],
  { request, readText }: Workspace,
  room: number,
): Promise<string[]> {
  const base = request.revisions?.baseTip;
  if (!base) return [];
  const listed = new Map(
    paths.flatMap((path) =>
      request.config.forPath(path).contextFiles.map((file) => [file.path, file.description]),
    ),
  );
  const read = async (path: string): Promise<{ path: string; text: string }[]> => {
    const text = (await readText(base, path))?.trim();
    return text ? [{ path, text }] : [];
  };
  const [agentFiles = [], contextFiles = []] = await Promise.all(
    [AGENT_FILES, [...listed.keys()].slice(0, MAX_DOCUMENTS)].map(async (names) =>
      (await Promise.all(names.map(read))).flat(),
    ),
  );
  const documents = [...agentFiles.slice(0, 1).filter(({ path }) => !listed.has(path)), ...contextFiles];
  const share = Math.min(MAX_DOCUMENT_TOKENS, Math.floor(room / documents.length));
  return documents.map(({ path, text }) => {
    const about = listed.get(path);
    return tagged("document", fitted(text, share), { path, about: about ? shorten(about, 200) : null });
  });
}
