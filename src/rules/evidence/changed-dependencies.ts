import { type FileDiff, lineNumber, type Side } from "../../diff/file-diff.ts";
import { type Revisions, whenRefused } from "../../repository/snapshot.ts";
import { decodeSource } from "../../text/decode.ts";
import { PIN_FORMATS, type PinFormat, pinFormatOf } from "./pins/formats.ts";
import { canonicalName, type Dependency } from "./pins/pin.ts";

const MAX_LOCK_FILE_BYTES = 20 * 2 ** 20;

export interface PlacedDependency extends Dependency {
  path: string;
  line: number;
  text: string;
}

/** Consecutive lines of a file. */
interface Excerpt {
  firstLine: number;
  lines: string[];
}

/** Each exact version that a file holds after the change and did not hold before, once. */
export async function changedDependencies(
  files: FileDiff[],
  revisions: Revisions | null,
): Promise<PlacedDependency[]> {
  const readable = files.flatMap((file) => {
    const format = file.status === "removed" ? undefined : pinFormatOf(file.path);
    return format ? [{ file, format }] : [];
  });
  readable.sort((a, b) => PIN_FORMATS.indexOf(a.format) - PIN_FORMATS.indexOf(b.format));
  const changed = await Promise.all(
    readable.map(async ({ file, format }) => {
      const sides = (revisions && (await wholeFiles(file, revisions))) ?? {
        head: hunksOf(file, "head"),
        base: hunksOf(file, "base"),
      };
      const before = new Set(dependenciesIn(sides.base, file.path, format).map(identity));
      return dependenciesIn(sides.head, file.path, format).filter(
        (dependency) => !before.has(identity(dependency)),
      );
    }),
  );
  return [...Map.groupBy(changed.flat(), identity).values()].flatMap((places) => places.slice(0, 1));
}

function identity({ ecosystem, name, version }: Dependency): string {
  return `${ecosystem} ${name} ${version}`;
}

function dependenciesIn(
  excerpts: Excerpt[],
  path: string,
  { ecosystem, read }: PinFormat,
): PlacedDependency[] {
  return excerpts.flatMap(({ firstLine, lines }) =>
    read(lines).map(({ name, version, index }) => ({
      ecosystem,
      name: canonicalName(ecosystem, name),
      version,
      path,
      line: firstLine + index,
      text: lines[index] ?? "",
    })),
  );
}

async function wholeFiles(
  file: FileDiff,
  { head, base }: Revisions,
): Promise<Record<Side, Excerpt[]> | null> {
  const [after, before] = await Promise.all([
    head.readFile(file.path, MAX_LOCK_FILE_BYTES).catch(whenRefused(null)),
    file.status === "added"
      ? new Uint8Array()
      : base.readFile(file.previousPath ?? file.path, MAX_LOCK_FILE_BYTES).catch(whenRefused(null)),
  ]);
  const whole = (bytes: Uint8Array): Excerpt[] => [{ firstLine: 1, lines: decodeSource(bytes).split("\n") }];
  return after && before && { head: whole(after), base: whole(before) };
}

function hunksOf(file: FileDiff, side: Side): Excerpt[] {
  return file.hunks.flatMap((hunk) => {
    const lines = hunk.lines.filter((line) => lineNumber(line, side) !== null);
    return lines[0]
      ? [{ firstLine: lineNumber(lines[0], side) ?? 1, lines: lines.map((line) => line.text) }]
      : [];
  });
}
