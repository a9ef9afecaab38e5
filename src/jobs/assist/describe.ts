import { listComments } from "../../github/comments.ts";
import { noteAbout, tellOnce } from "../../github/own-posts.ts";
import { MAX_BODY_CHARACTERS } from "../../github/posts.ts";
import { getPull, type Pull, updateDescription } from "../../github/pulls.ts";
import { renderDiagram, renderWalkthrough } from "../../github/render/walkthrough.ts";
import { type Description, describe } from "../../review/assist/describe.ts";
import { SECTION_OVERHEAD, withoutSection, withSection } from "../../review/assist/description.ts";
import { sanitizeLine, sanitizeMarkdown } from "../../text/markdown.ts";
import { ZERO_WIDTH_SPACE } from "../../text/markdown-code.ts";
import { counted, paragraphs, shortSha } from "../../text/phrases.ts";
import type { PullContext } from "../pull-context.ts";
import type { Task } from "./task.ts";

/** Code does not disarm "fixes #1" everywhere: a squash merge can copy the description into a commit, as plain text. */
const ISSUE_REFERENCE = /(?:#|GH-|\/(?:issues|pull)\/)(?=\d)/gi;

export async function openDescribe({ api, ref }: PullContext, commentId: number): Promise<Task | null> {
  const topic = `comment:${commentId}`;
  if (noteAbout(api, await listComments(api, ref), topic)) return null;
  return {
    tell: (text) => tellOnce(api, ref, topic, text),
    async run(request, pull) {
      const described = await describe(request);
      if (described === null) return "It changes no file that the configuration lets Tribunal read.";
      if ("error" in described) return sanitizeLine(described.error);

      // The author may have edited it while the model wrote, and GitHub has no conditional update.
      const { description } = await getPull(api, ref);
      const room = MAX_BODY_CHARACTERS - SECTION_OVERHEAD - withoutSection(description).length;
      const text = versionsOf(described, pull).find(({ length }) => length <= room);
      if (!text) return "The description is so close to GitHub’s limit that not even a summary fits.";
      const updated = withSection(description, text);
      if (updated !== description) await updateDescription(api, ref, updated);
      return null;
    },
  };
}

/** The section's text, from the fullest to the shortest. */
function versionsOf({ summary, walkthrough, diagram }: Description, pull: Pull): string[] {
  const parts = [
    paragraphs("### Summary by Tribunal", sanitizeMarkdown(summary)),
    renderWalkthrough(walkthrough, "open"),
    renderDiagram(diagram, "open"),
  ];
  const coverage =
    walkthrough.length < pull.changedFiles &&
    `The walkthrough covers ${walkthrough.length} of ${counted(pull.changedFiles, "changed file")}.`;
  return [3, 2, 1].map((count) => {
    const notes = [
      `Written by a model for ${shortSha(pull.headSha)}.`,
      count > 1 && coverage,
      count < parts.length && "Shortened to fit.",
      "Comment `/tribunal describe` to renew it.",
    ];
    const text = paragraphs(...parts.slice(0, count), `<sub>${notes.filter(Boolean).join(" ")}</sub>`);
    return text.replace(ISSUE_REFERENCE, `$&${ZERO_WIDTH_SPACE}`);
  });
}
