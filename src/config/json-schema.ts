import { z } from "zod";
import { configFileSchema } from "./config-file.ts";

/** The JSON Schema of config.yml, for editors. It knows only the camelCase spellings. */
export function configJsonSchema(): Record<string, unknown> {
  const { $schema, ...schema } = z.toJSONSchema(configFileSchema, { target: "draft-7", io: "input" });
  return { $schema, title: "Tribunal's .tribunal/config.yml", ...schema };
}
