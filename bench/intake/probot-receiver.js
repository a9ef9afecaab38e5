// Probot's own server with an app that does nothing: it verifies and routes each delivery, and stores none.
import { Probot, Server } from "probot";

const server = new Server({
  host: "127.0.0.1",
  port: 0,
  webhookPath: "/webhook",
  Probot: Probot.defaults({ secret: process.env.WEBHOOK_SECRET, githubToken: "unused", logLevel: "warn" }),
});
await server.load((app) => app.on("pull_request", () => {}));
const listening = await server.start();
console.error(JSON.stringify({ msg: `Listening on http://127.0.0.1:${listening.address().port}` }));
