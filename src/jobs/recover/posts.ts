import { listPosted, type PostedReview } from "../../github/post-review.ts";
import { type Manifest, readManifest } from "../../github/render/manifest.ts";
import type { PullContext } from "../pull-context.ts";
import { readState, type State } from "./state.ts";

export type OwnPost = PostedReview & { manifest: Manifest; state: State | null };

/** The reviews that Tribunal posted, then those that it had to post as comments. Nobody else's markers count. */
export async function ownPosts({ api, ref }: PullContext): Promise<OwnPost[]> {
  return (await listPosted(api, ref)).flatMap((post) => {
    const manifest = readManifest(post.body);
    return manifest ? { ...post, manifest, state: readState(post.body) } : [];
  });
}

/** Puts the posts in order, oldest first, by the latest state on any of them. */
export function history(unordered: OwnPost[]): { posts: OwnPost[]; saved: State | undefined } {
  const [saved] = unordered
    .flatMap(({ state }) => state ?? [])
    .sort((a, b) => b.postIds.length - a.postIds.length);
  const ids = saved?.postIds ?? [];
  const place = ({ id }: OwnPost): number => (ids.includes(id) ? ids.indexOf(id) : ids.length);
  return { posts: unordered.toSorted((a, b) => place(a) - place(b)), saved };
}
