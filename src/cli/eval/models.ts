import { mkdir, realpath, rm } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import type { Environment } from "../../config/environment.ts";
import { messageOf, UsageError } from "../../errors.ts";
import type { Report } from "../../evaluation/report.ts";
import { hashOf } from "../../models/hash.ts";
import type { ModelTeam } from "../../models/model.ts";
import { recordAnswers, replayAnswers } from "../../models/recording.ts";
import { readModelSettings } from "../../models/settings.ts";
import { createModelTeam } from "../../models/team.ts";
import { terminalText } from "../../text/terminal.ts";

export interface ModelFlags {
  model?: string;
  leadModel?: string;
  judgeModel?: string;
  profile?: string;
  record?: string;
  replay?: string;
}

interface EvaluationModels {
  team: ModelTeam;
  names: Report["models"];
  /** Drops what was kept for resuming, so that the next run is a new sample. */
  finish(): Promise<void>;
}

/** The models of a run over `dir`: replayed, recorded, or live with their answers kept until the run is whole. */
export async function openModels(
  dir: string,
  flags: ModelFlags,
  environment: Environment,
): Promise<EvaluationModels> {
  const keeping = (team: ModelTeam): EvaluationModels => ({
    team,
    names: namesOf(team),
    finish: async () => {},
  });
  if (flags.replay !== undefined) return keeping(replayed(flags.replay, flags));
  const live = liveTeam(flags, environment);
  if (flags.record !== undefined) return keeping(recordAnswers(live, flags.record));

  const cache = join(environment.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "tribunal");
  const run = hashOf([await realpath(dir), namesOf(live), flags.profile]);
  const folder = join(environment.DATA_DIR ?? cache, "eval", run);
  try {
    // Answers quote the code under review.
    const isNew = await mkdir(folder, { recursive: true, mode: 0o700 });
    if (!isNew) console.error(terminalText(`Resuming with the answers kept in ${folder}.`));
  } catch (error) {
    console.error(
      terminalText(
        `tribunal: This run cannot be resumed: ${messageOf(error)}. Set DATA_DIR to a writable folder.`,
      ),
    );
    return keeping(live);
  }
  return {
    ...keeping(recordAnswers(live, folder)),
    finish: () => rm(folder, { recursive: true, force: true }),
  };
}

function liveTeam({ model, leadModel, judgeModel }: ModelFlags, environment: Environment): ModelTeam {
  const roles = readModelSettings(environment).TRIBUNAL_ROLE_MODELS;
  if (judgeModel) roles.set("judge", judgeModel.trim());
  const team = createModelTeam({
    ...environment,
    TRIBUNAL_MODEL: model ?? environment.TRIBUNAL_MODEL,
    TRIBUNAL_LEAD_MODEL: leadModel ?? environment.TRIBUNAL_LEAD_MODEL,
    TRIBUNAL_ROLE_MODELS: [...roles].map((pair) => pair.join("=")).join(),
    // Neither a fallback nor a case's own config may put another model's answers under this one's name.
    TRIBUNAL_FALLBACK_MODEL: undefined,
    TRIBUNAL_ALLOWED_MODELS: undefined,
  });
  if (team) return team;
  throw new UsageError(
    "No model is configured. Set ANTHROPIC_API_KEY or OPENAI_API_KEY, or name one with --model.",
  );
}

function replayed(recording: string, { model, leadModel, judgeModel }: ModelFlags): ModelTeam {
  const team = replayAnswers(recording);
  const recorded = namesOf(team);
  for (const [wanted, name] of [
    [model, recorded.model],
    [leadModel, recorded.lead],
    [judgeModel, recorded.judge],
  ]) {
    if (wanted !== undefined && wanted !== name) {
      throw new UsageError(
        `${recording} was recorded with ${name}, not ${wanted}. Leave the model out, or record again.`,
      );
    }
  }
  return team;
}

function namesOf(team: ModelTeam): Report["models"] {
  const nameOf = (role: string): string => team.modelFor(role).name;
  return { model: nameOf("specialist"), lead: nameOf("lead"), judge: nameOf("judge") };
}
