const byNumbers = new Intl.Collator("en", { numeric: true }).compare;

/** Orders the versions of SemVer and PEP 440 closely enough to choose among an advisory's fixes. */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [split(a), split(b)];
  return (
    byNumbers(left.release, right.release) || left.stage - right.stage || byNumbers(left.rest, right.rest)
  );
}

function split(version: string): { release: string; stage: number; rest: string } {
  const [, numbers = "", rest = ""] = /^v?(\d+(?:\.\d+)*)?([^+]*)/.exec(version) ?? [];
  const release = [...numbers.split("."), "0", "0", "0", "0", "0"].slice(0, 6).join(" ");
  if (rest === "") return { release, stage: 0, rest };
  return { release, stage: rest.includes("post") ? 1 : -1, rest };
}
