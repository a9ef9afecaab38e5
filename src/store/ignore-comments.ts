import type { FileDiff } from "../diff/file-diff.ts";
import { ignoreChanges, isSameIgnore } from "../rules/governance/ignore-changes.ts";
import { chunks } from "./chunks.ts";
import type { PullKey } from "./pull-requests.ts";
import type { Database } from "./schema.ts";

/** Follows what a merged pull request did to `tribunal-ignore` comments. A repeat adds none twice. */
export async function applyMergedIgnores(
  db: Database,
  { repository, pullNumber, url }: PullKey & { url: string },
  files: FileDiff[],
): Promise<void> {
  const changes = files.map((file) => ({ file, ...ignoreChanges(file) }));
  await db.transaction().execute(async (trx) => {
    const rows = await trx
      .selectFrom("ignoreComments")
      .selectAll()
      .where("repository", "=", repository)
      .execute();
    if (rows.some((row) => row.pullNumber === pullNumber)) return;
    const byPath = Map.groupBy(rows, ({ path }) => path);
    for (const { file, added, removed } of changes) {
      const { path, previousPath, status } = file;
      for (const row of byPath.get(previousPath ?? path) ?? []) {
        const twin = removed.findIndex((ignore) => isSameIgnore(ignore, row));
        if (twin >= 0) removed.splice(twin, 1);
        if (twin >= 0 || status === "removed")
          await trx.deleteFrom("ignoreComments").where("id", "=", row.id).execute();
        else if (status === "renamed")
          await trx.updateTable("ignoreComments").set({ path }).where("id", "=", row.id).execute();
      }
      const origin = { repository, path, pullNumber, url, createdAt: Date.now() };
      for (const chunk of chunks(added.map((ignore) => ({ ...ignore, ...origin }))))
        await trx.insertInto("ignoreComments").values(chunk).execute();
    }
  });
}
