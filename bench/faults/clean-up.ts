/** Runs `work`, and then what it deferred, also on an interrupt: no process or folder may be left behind. */
export async function withCleanUp(work: (cleanUp: AsyncDisposableStack) => Promise<void>): Promise<void> {
  const cleanUp = new AsyncDisposableStack();
  const interrupted = new Promise((resolve) => process.on("SIGINT", resolve).on("SIGTERM", resolve));
  const finished = await Promise.race([
    work(cleanUp).then(() => true),
    interrupted.then(() => false),
  ]).finally(() => cleanUp.disposeAsync());
  if (!finished) process.exit(130);
}
