import { isWordLike, type Secret } from "./secret.ts";

const ASSIGNMENT =
  /(?<name>(?<password>passw(?:or)?d|passphrase|[_.]pass|pwd)|secret|(?:secret|api|access)[_-]?key|(?:auth|access|api)[_-]?token)["'\]]{0,2}(?<sign>(?:: ?(?:string|str))?[ \t]{0,40}(?::=|=>|=|:)[ \t]{0,40})(?:(?<quote>["'`])(?<quoted>[^\s"'`]{8,200})\k<quote>|(?<bare>[^\s"'`;&,]{8,200})(?=[\s"'`;&]|$))/dgi;

const MIN_KEY_LENGTH = 16;
const PLACEHOLDER =
  /example|sample|dummy|fake|placeholder|change.?(me|it)|your|redacted|masked|xxxx|\*\*\*|\.\.\.|^test/i;
const REFERENCE = /^[$%<{@#!&*~./\\[(]|[$#%][{(]|\{\{|:\/\/|^(arn|env|vault|file|sha\d+):|^ENC[[(]/;
const CODE = /[()[\]{}<>]|^[a-z_]\w*(\??\.|::|->)[a-z_]/i;
const SETTINGS_FILE = /(^|\/)\.(env|npmrc|pypirc)[^/]*$|\.(env|ya?ml|ini|cfg|cnf|conf|properties)$/i;
const SAMPLE_FILE =
  /(^|[/._-])(tests?|specs?|e2e|fixtures?|testdata|mocks?|examples?|samples?|stories)([/._-]|$)|[a-z]Tests?\.\w+$|\.(mdx?|rst|adoc)$/;

/** Literals given to names such as `password`, which have no shape for secretlint to know them by. */
export function assignedSecrets(text: string, path: string | null): Secret[] {
  const secrets: Secret[] = [];
  for (const match of text.matchAll(ASSIGNMENT)) {
    const { password, sign, quoted, bare = "" } = match.groups ?? {};
    const [start, end] = match.indices?.groups?.quoted ?? match.indices?.groups?.bare ?? [0, 0];
    const value = quoted ?? bare;
    if (!(password ? couldBePassword(value) : couldBeKey(value))) continue;
    // Without quotes, a plain word is a variable in code, and a literal in settings or in `NAME=value`.
    const isSetting = sign === "=" || SETTINGS_FILE.test(path ?? "");
    if (!quoted && (CODE.test(value) || (isWordLike(value) && !isSetting))) continue;
    const kind = password ? "password" : "key or token";
    secrets.push({ start, end, kind: SAMPLE_FILE.test(path ?? "") ? null : kind, ruleId: "assignment" });
  }
  return secrets;
}

function couldBePassword(value: string): boolean {
  return isLiteral(value) && !(isWordLike(value) && /passw|pwd|^secret\d*$/i.test(value));
}

function couldBeKey(value: string): boolean {
  // Keys with these prefixes are made to be published.
  return (
    value.length >= MIN_KEY_LENGTH &&
    isLiteral(value) &&
    !isWordLike(value) &&
    !/^(pk|phc|pub)[_.]/.test(value)
  );
}

function isLiteral(value: string): boolean {
  return (
    /^[!-~]+$/.test(value) &&
    /\d/.test(value) &&
    /[a-z]/i.test(value) &&
    !PLACEHOLDER.test(value) &&
    !REFERENCE.test(value)
  );
}
