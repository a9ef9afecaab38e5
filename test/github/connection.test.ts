import { inspect } from "node:util";
import { expect, test } from "vitest";
import { createComment } from "../../src/github/comments.ts";
import { connectGitHub } from "../../src/github/connection.ts";
import { getPull } from "../../src/github/pulls.ts";
import { getRepository } from "../../src/github/repositories.ts";
import { newPrivateKey } from "../support/github/auth.ts";
import { scene } from "./scene.ts";

test("without credentials there is no connection", () => {
  expect(connectGitHub({})).toBeNull();
});

test("we know our own posts as an App, a person, a workflow, or a workflow with an App's token", async () => {
  const { api, pull, withToken } = await scene();
  const logins = ["reviewer", "github-actions[bot]", "other-app[bot]"];
  const clients = [api, ...(await Promise.all(logins.map((login) => withToken({ login }))))];
  expect(clients.map(({ self }) => self.login)).toEqual(["tribunal[bot]", ...logins]);
  for (const client of clients) {
    const { author } = await createComment(client, pull.ref, "Hello");
    expect(clients.filter((other) => other.isUs(author))).toEqual([client]);
  }
});

test("an installation is found by its repository; elsewhere the token serves, or the remedy is named", async () => {
  const { github, connection, shop } = await scene({ enterprise: true });
  const { ref } = github.createRepository("other/tools", { installed: false });
  await expect(connection.clientFor(ref)).rejects.toThrow("not installed on other/tools");
  const both = connectGitHub({ ...github.env(), ...github.tokenEnv() })!;
  expect((await both.clientFor(shop.ref)).self.login).toBe("tribunal[bot]");
  expect((await both.clientFor(ref)).self.login).toBe("reviewer");
});

test("requests share one token, and an expired one is renewed once for all of them", async () => {
  const { github, api, pull, statuses } = await scene();
  const comment = () => Promise.all(["a", "b", "c"].map((body) => createComment(api, pull.ref, body)));
  await comment();
  const first = await api.gitToken();
  github.expireTokens();
  await comment();
  expect(statuses("access_tokens")).toEqual([201, 201]);
  expect(pull.comments).toHaveLength(6);
  expect(await api.gitToken()).not.toBe(first);
});

test("a token that is refused again is not renewed again", async () => {
  const { github, api, pull, statuses } = await scene();
  github.fail("/pulls/1", { answer: 401, times: Infinity });
  await expect(getPull(api, pull.ref)).rejects.toThrow("still installed");
  expect(statuses("/pulls/1")).toEqual([401, 401]);
});

test("a removed installation is not mistaken for a missing repository", async () => {
  const { github, api, shop } = await scene();
  await github.uninstall("acme");
  await expect(getRepository(api, shop.ref)).rejects.toThrow("removed or suspended");
});

test("wrong credentials name their variable, and no error holds a token", async () => {
  const { github, api, shop, pull } = await scene();
  const failure = (environment: Record<string, string>) =>
    connectGitHub(environment)!.clientFor(shop.ref).catch(inspect);
  expect(await failure({ ...github.env(), GITHUB_PRIVATE_KEY: newPrivateKey() })).toContain("GITHUB_APP_ID");
  expect(await failure({ ...github.env(), GITHUB_APP_ID: "1" })).toContain("GITHUB_APP_ID");
  const refused = await failure({ ...github.tokenEnv(), GITHUB_TOKEN: "not-a-token" });
  expect(refused).toContain("GITHUB_TOKEN is wrong");
  expect(refused).not.toContain("not-a-token");
  github.fail("POST /comments", { answer: "drop" });
  const dropped = await createComment(api, pull.ref, "Hello").catch((error) =>
    inspect(error, { depth: null }),
  );
  expect(dropped).toContain("No answer");
  expect(dropped).not.toContain(await api.gitToken());
});

test("a server that is not GitHub's API is named as such", async () => {
  const { github, api, pull } = await scene();
  github.fail("/pulls/1", { answer: 200, message: "Welcome" });
  await expect(getPull(api, pull.ref)).rejects.toThrow("Check GITHUB_API_URL");
});
