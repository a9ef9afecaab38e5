import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { z } from "zod";
import { messageOf, UsageError } from "../errors.ts";
import { decodeText } from "../text/decode.ts";
import { type Model, type ModelTeam, sumUsage } from "./model.ts";
import { type AnswerStore, rememberAnswers } from "./remembering.ts";

const TEAM_FILE = "team.json";

/** Prompts are batched by `promptTokens`, so a replay needs it to build the same requests. */
const teamSchema = z.record(z.string(), z.object({ name: z.string(), promptTokens: z.number() }));
type RecordedTeam = z.infer<typeof teamSchema>;

/** Writes each answer to a file in `dir`. A request that is already recorded there is not asked again. */
export function recordAnswers(team: ModelTeam, dir: string): ModelTeam {
  const recorded = readTeam(dir);
  const noting: ModelTeam = {
    modelFor(role, requested) {
      const model = team.modelFor(role, requested);
      const { name, promptTokens } = model;
      const seat = seatOf(role, requested);
      if (recorded[seat]?.name !== name || recorded[seat].promptTokens !== promptTokens) {
        recorded[seat] = { name, promptTokens };
        writeJson(join(dir, TEAM_FILE), recorded);
      }
      return model;
    },
  };
  return rememberAnswers(noting, folderStore(dir));
}

/** The team that was recorded in `dir`. It needs no settings and calls no model. */
export function replayAnswers(dir: string): ModelTeam {
  const recorded = readTeam(dir);
  const [anyModel] = Object.values(recorded);
  if (!anyModel) throw new UsageError(`There is no recording in ${dir}. Make one with --record.`);
  const unrecorded = (model: RecordedTeam[string]): Model => ({
    ...model,
    ask: async ({ step }) => ({
      outcome: "failed",
      kind: "unavailable",
      error: `The recording has no answer for this ${step} request: the prompt changed since it was made, or the code did, or the call failed then. Record again.`,
      model: model.name,
      usage: sumUsage([]),
      toolCalls: [],
      toolsUnavailable: false,
    }),
  });
  return rememberAnswers(
    { modelFor: (role, requested) => unrecorded(recorded[seatOf(role, requested)] ?? anyModel) },
    folderStore(dir),
  );
}

function seatOf(role: string, requested: string | null | undefined): string {
  return `${role}:${requested ?? "default"}`;
}

function folderStore(dir: string): AnswerStore {
  return {
    get: async (key) => readJsonFile(join(dir, `${key}.json`), z.unknown()),
    put: async (key, answer) => writeJson(join(dir, `${key}.json`), answer),
  };
}

function readTeam(dir: string): RecordedTeam {
  return readJsonFile(join(dir, TEAM_FILE), teamSchema) ?? {};
}

function readJsonFile<Value>(path: string, schema: z.ZodType<Value>): Value | null {
  if (!existsSync(path)) return null;
  try {
    return schema.parse(JSON.parse(decodeText(readFileSync(path))));
  } catch (error) {
    const cause = error instanceof z.ZodError ? "it is not part of a recording" : messageOf(error);
    throw new UsageError(`Cannot read ${path}: ${cause}. Delete it and record again.`);
  }
}

/** Renamed into place, so that an interrupted run leaves no half-written file. */
function writeJson(path: string, value: unknown): void {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(temporary, `${JSON.stringify(value, null, 2)}\n`);
    renameSync(temporary, path);
  } catch (error) {
    throw new UsageError(
      `Cannot write ${path}: ${messageOf(error)}. Record to a folder that you can write to.`,
    );
  }
}
