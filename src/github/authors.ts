import { z } from "zod";

/** A bot's login always ends in `[bot]` here, as in REST, so it cannot be mistaken for a person of that name. */
export interface Author {
  login: string;
  isBot: boolean;
}

const DELETED_ACCOUNT: Author = { login: "ghost", isBot: false };

export const authorSchema = z
  .object({ login: z.string(), type: z.string() })
  .nullable()
  .transform((user): Author => (user ? { login: user.login, isBot: user.type === "Bot" } : DELETED_ACCOUNT));

export const graphqlAuthorSchema = z
  .object({ login: z.string(), __typename: z.string() })
  .nullable()
  .transform((actor): Author => {
    if (!actor) return DELETED_ACCOUNT;
    return actor.__typename === "Bot" ? botNamed(actor.login) : { login: actor.login, isBot: false };
  });

export function botNamed(name: string): Author {
  return { login: `${name.replace(/\[bot\]$/, "")}[bot]`, isBot: true };
}

export function isSameAuthor(a: Pick<Author, "login">, b: Pick<Author, "login">): boolean {
  return a.login.toLowerCase() === b.login.toLowerCase();
}
