import type { CommandName } from "../../config/repository-config.ts";
import type { Model, ModelTeam } from "../../models/model.ts";
import type { ReviewRequest } from "../request.ts";
import type { Workspace } from "../workspace.ts";

/** A request that has a model, without which no command can work. */
export type AssistRequest = ReviewRequest & { models: ModelTeam };

/** The model for a command, and what the team's config adds to the end of its prompt. */
export async function setUpCommand(
  name: CommandName,
  team: ModelTeam,
  { request, mask }: Workspace,
): Promise<{ model: Model; instructions: string | null }> {
  const { commands, model } = request.config.settings;
  const own = commands[name];
  return {
    model: team.modelFor(name, own.model ?? model),
    instructions: own.instructions && `# Instructions from the team\n${await mask(own.instructions)}`,
  };
}
