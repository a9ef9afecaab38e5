import picomatch from "picomatch";

/** Matches as a `.gitignore` does, where the last matching pattern wins, but `!` also works inside a matched folder. */
export function globMatcher(globs: string[]): (path: string) => boolean {
  const patterns = globs
    .map((glob) => glob.trim())
    .filter((glob) => glob !== "" && glob !== "!")
    .map((glob) => ({ includes: !glob.startsWith("!"), matches: compile(glob.replace(/^!/, "")) }));
  const byDefault = patterns.every(({ includes }) => !includes);
  return (path) => patterns.findLast(({ matches }) => matches(path))?.includes ?? byDefault;
}

function compile(glob: string): (path: string) => boolean {
  const name = glob.replace(/\/$/, "");
  const rooted = name.includes("/") ? name.replace(/^\.?\//, "") : `**/${name}`;
  const forms = glob.endsWith("/") ? [`${rooted}/**/*`] : [rooted, `${rooted}/**/*`];
  return picomatch(forms.filter(Boolean), { dot: true, nocase: true, noextglob: true, windows: false });
}
