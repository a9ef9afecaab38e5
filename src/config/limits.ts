/** One config, rule or persona file. */
export const MAX_FILE_BYTES = 128 * 2 ** 10;
/** All such files of one repository together. */
export const MAX_TOTAL_BYTES = 2 * 2 ** 20;
/** Files of each kind in one repository. */
export const MAX_FILES = { config: 200, rule: 500, persona: 20 } as const;
/** One piece of `guidance` or `instructions`, which is paid for in every prompt. */
export const MAX_GUIDANCE_LENGTH = 20_000;
export const MAX_LIST_LENGTH = 500;
export const MAX_GLOB_LENGTH = 256;
/** The most that `maxComments` and `maxFiles` can be set to. */
export const MAX_COMMENTS = 200;
export const MAX_REVIEWED_FILES = 3000;
/** A file full of mistakes needs no longer a list to be recognised as such. */
export const MAX_PROBLEMS_PER_FILE = 20;
