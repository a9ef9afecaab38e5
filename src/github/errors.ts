/** GitHub refused a request, failed, or never answered (`status` is null). Holds no token and no request body. */
export class GitHubError extends Error {
  override readonly name: string = "GitHubError";
  readonly status: number | null;

  constructor(message: string, status: number | null) {
    super(message);
    this.status = status;
  }
}

/** A rate limit too long to sit out. The request had no effect; put the work back until `retryAt`. */
export class RateLimitError extends GitHubError {
  override readonly name = "RateLimitError";
  readonly retryAt: Date;

  constructor(retryAt: Date) {
    // Always 429, although GitHub often says 403, so that it is never taken for a missing permission.
    super(`GitHub's rate limit is reached. Try again after ${retryAt.toISOString()}.`, 429);
    this.retryAt = retryAt;
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is GitHubError {
  return error instanceof GitHubError && error.status !== null && statuses.includes(error.status);
}

/** A server error or a lost answer: the request may or may not have taken effect. */
export function isTransient(error: unknown): boolean {
  return error instanceof GitHubError && (error.status === null || error.status >= 500);
}

/** For `catch`: turns the refusals that a caller expects into a value. */
export function onStatus<const Value>(statuses: number[], value: Value): (error: unknown) => Value {
  return (error) => {
    if (hasStatus(error, ...statuses)) return value;
    throw error;
  };
}
