import { flagAnything, scripted } from "../../test/support/script.ts";

/** Up to four findings for each batch of files, each on another file. All hold, and each has its verifier call. */
export const withFindings = scripted({ logic: flagAnything(4) });
