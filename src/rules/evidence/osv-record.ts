import { z } from "zod";
import type { Severity } from "../../findings/finding.ts";
import { canonicalName, type Dependency } from "./pins/pin.ts";
import { compareVersions } from "./versions.ts";

export interface Advisory {
  id: string;
  /** The same flaw's ids in other databases. */
  aliases: string[];
  summary: string;
  /** Null where the record has no rating. */
  severity: Severity | null;
  /** The first later version without the flaw, if there is one. */
  fixedIn: string | null;
}

/** What each database adds has no fixed shape. */
const extras = z.record(z.string(), z.unknown()).nullish();

export const osvRecordSchema = z.object({
  id: z.string(),
  aliases: z.array(z.string()).nullish(),
  summary: z.string().nullish(),
  details: z.string().nullish(),
  withdrawn: z.string().nullish(),
  database_specific: extras,
  affected: z
    .array(
      z.object({
        package: z.object({ ecosystem: z.string(), name: z.string() }).nullish(),
        ranges: z
          .array(z.object({ type: z.string(), events: z.array(z.object({ fixed: z.string().nullish() })) }))
          .nullish(),
        database_specific: extras,
      }),
    )
    .nullish(),
});
export type OsvRecord = z.infer<typeof osvRecordSchema>;

const RATINGS = new Map<unknown, Severity>([
  ["CRITICAL", "critical"],
  ["HIGH", "high"],
  ["MODERATE", "medium"],
  ["MEDIUM", "medium"],
  ["LOW", "low"],
]);

/** What a record says about one version of one package. */
export function toAdvisory(record: OsvRecord, { ecosystem, name, version }: Dependency): Advisory {
  const affected = (record.affected ?? []).filter(
    (entry) =>
      entry.package?.ecosystem === ecosystem && canonicalName(ecosystem, entry.package.name) === name,
  );
  const fixes = affected
    .flatMap((entry) => entry.ranges ?? [])
    .flatMap((range) => (range.type === "GIT" ? [] : range.events))
    .flatMap(({ fixed }) => (fixed && compareVersions(fixed, version) > 0 ? [fixed] : []));
  // RustSec also lists packages that are merely unmaintained.
  const isNotice = affected.some((entry) => entry.database_specific?.informational);
  const rating = RATINGS.get(record.database_specific?.severity) ?? (isNotice ? "low" : null);
  return {
    id: record.id,
    aliases: record.aliases ?? [],
    summary: record.summary || record.details || "",
    severity: record.id.startsWith("MAL-") ? "critical" : rating,
    fixedIn: fixes.sort(compareVersions)[0] ?? null,
  };
}
