import { z } from "zod";
import { type Author, authorSchema } from "./authors.ts";

/** GitHub refuses a longer review, comment, issue or description. */
export const MAX_BODY_CHARACTERS = 65_536;

/** What reviews, comments and issues have in common. */
export interface Post {
  id: number;
  url: string;
  author: Author;
  body: string;
}

export const postFields = z.object({
  id: z.number(),
  html_url: z.string(),
  user: authorSchema,
  body: z.string().nullish(),
});

export function toPost({ id, html_url, user, body }: z.output<typeof postFields>): Post {
  return { id, url: html_url, author: user, body: body ?? "" };
}
