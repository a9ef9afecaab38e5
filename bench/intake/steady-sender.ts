// Sends a delivery at a fixed pace, answered or not, so that a stall shows in every delivery that it holds up.
// It has a thread of its own because the stand-ins' work would otherwise count as the service's.
import { randomUUID } from "node:crypto";
import { parentPort, workerData } from "node:worker_threads";
import { signedDeliveries } from "./deliveries.ts";

const { url, secret, everyMs, atMost } = workerData;
const deliveries = signedDeliveries(secret);
const answers: Promise<number>[] = [];

async function send(index: number): Promise<number> {
  const { body, headers } = deliveries[index % deliveries.length]!;
  const began = performance.now();
  const response = await fetch(url, {
    method: "POST",
    body,
    headers: { ...headers, "x-github-delivery": randomUUID() },
  });
  await response.arrayBuffer();
  if (response.status !== 202) throw new Error(`A delivery got ${response.status}.`);
  return performance.now() - began;
}

await send(0);
const timer = setInterval(() => answers.length < atMost && answers.push(send(answers.length)), everyMs);
parentPort!.once("message", async () => {
  clearInterval(timer);
  parentPort!.postMessage(await Promise.all(answers));
});
parentPort!.postMessage("ready");
