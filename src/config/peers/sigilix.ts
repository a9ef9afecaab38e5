import { z } from "zod";
import { type Conversion, type PeerFile, type PeerFormat, ruleIdFrom, texts } from "./peer-format.ts";

const subsystem = z.object({ enabled: z.boolean() }).partial();
const command = z.object({ prompt: z.string(), model: z.string() }).partial();

const check = z.object({
  id: z.string(),
  pattern: z.string().meta({ verbatim: true }),
  severity: z.enum(["info", "warning", "critical"]).optional(),
  message: z.string(),
  flags: z.string().optional(),
});

const configSchema = z
  .object({
    guidance: z.string(),
    rules: z
      .object({ logic: z.string(), security: z.string(), performance: z.string(), tests: z.string() })
      .partial(),
    pathFilters: texts,
    profile: z.enum(["chill", "assertive"]),
    deterministicChecks: z.array(check),
    commands: z.object({ review: command, improve: command, describe: command }).partial(),
    depVulns: subsystem,
    astRules: subsystem,
    sarif: subsystem,
    reviewMemory: subsystem,
    describe: subsystem,
  })
  .partial();

export const SIGILIX: PeerFormat[] = [{ path: /^sigilix\.json$/i, kind: "config", syntax: "json", convert }];

function convert(file: PeerFile): Conversion {
  const { rules, commands, ...config } = file.read(configSchema);
  return {
    values: {
      guidance: config.guidance,
      ignore: config.pathFilters,
      strictness: config.profile,
      personas: {
        logic: { instructions: rules?.logic },
        security: { instructions: rules?.security },
        performance: { instructions: rules?.performance },
        testing: { instructions: rules?.tests },
      },
      subsystems: {
        dependencies: config.depVulns?.enabled,
        builtinRules: config.astRules?.enabled,
        scanners: config.sarif?.enabled,
        memory: config.reviewMemory?.enabled,
      },
      commands: {
        review: { instructions: commands?.review?.prompt, model: commands?.review?.model },
        improve: { instructions: commands?.improve?.prompt, model: commands?.improve?.model },
        describe: {
          enabled: config.describe?.enabled,
          instructions: commands?.describe?.prompt,
          model: commands?.describe?.model,
        },
      },
    },
    rules: config.deterministicChecks?.map(({ id, ...fields }) => ({
      id: ruleIdFrom(id),
      fields,
      at: ["deterministicChecks", id],
    })),
  };
}
