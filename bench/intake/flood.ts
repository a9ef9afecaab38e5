import { randomUUID } from "node:crypto";
import { connect } from "node:net";
import type { signedDeliveries } from "./deliveries.ts";

interface Flood {
  url: string;
  deliveries: ReturnType<typeof signedDeliveries>;
  connections: number;
  seconds: number;
}

/**
 * Sends the deliveries in rotation, each under a new id, as fast as they are answered. It writes to sockets itself:
 * a general load tool that rebuilds each request costs more than either server, and would be what is measured.
 */
export async function flood({ url, deliveries, connections, seconds }: Flood) {
  const { hostname, port, host } = new URL(url);
  const requests = deliveries.map(({ body, headers }) => {
    const lines = Object.entries({ host, ...headers, "content-length": body.length }).map((pair) =>
      pair.join(": "),
    );
    return { head: `POST /webhook HTTP/1.1\r\n${lines.join("\r\n")}\r\nx-github-delivery: `, body };
  });
  const accepted: string[] = [];
  const began = performance.now();
  let sent = 0;

  const converse = () =>
    new Promise<void>((resolve, reject) => {
      const socket = connect({ host: hostname, port: Number(port), noDelay: true, timeout: 30_000 });
      let [id, answer] = ["", ""];
      const send = () => {
        if (performance.now() - began > seconds * 1000) return void socket.end(resolve);
        const { head, body } = requests[sent++ % requests.length]!;
        [id, answer] = [randomUUID(), ""];
        socket.cork();
        socket.write(`${head}${id}\r\n\r\n`);
        socket.write(body);
        socket.uncork();
      };
      socket.on("connect", send).on("error", reject);
      socket.on("timeout", () => socket.destroy(new Error(`${url} did not answer.`)));
      socket.setEncoding("latin1").on("data", (chunk) => {
        answer += chunk;
        if (!isWhole(answer)) return;
        if (!answer.startsWith("HTTP/1.1 2"))
          return void socket.destroy(new Error(`${url} answered:\n${answer}`));
        accepted.push(id);
        send();
      });
    });
  await Promise.all(Array.from({ length: connections }, converse));
  return { accepted, rate: (accepted.length * 1000) / (performance.now() - began) };
}

function isWhole(answer: string): boolean {
  const bodyAt = answer.indexOf("\r\n\r\n") + 4;
  const length = /^content-length: (\d+)/im.exec(answer)?.[1];
  return bodyAt > 3 && (length ? answer.length >= bodyAt + Number(length) : answer.endsWith("0\r\n\r\n"));
}
