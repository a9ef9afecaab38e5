import { z } from "zod";

export type JsonSchema = { type: "object"; [keyword: string]: unknown };

/** Providers refuse these in a strict schema. An answer's own reader enforces them. */
const UNSUPPORTED_KEYWORDS = [
  "minimum",
  "maximum",
  "exclusiveMinimum",
  "exclusiveMaximum",
  "multipleOf",
  "minLength",
  "maxLength",
  "minItems",
  "maxItems",
  "default",
];

/** The schema in the subset that every provider's strict mode accepts. */
export function strictSchema(schema: z.ZodObject): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, {
    override({ jsonSchema }) {
      for (const keyword of UNSUPPORTED_KEYWORDS) delete jsonSchema[keyword];
      if (jsonSchema.properties) {
        jsonSchema.required = Object.keys(jsonSchema.properties);
        jsonSchema.additionalProperties = false;
      }
      if (jsonSchema.oneOf) {
        jsonSchema.anyOf = jsonSchema.oneOf;
        delete jsonSchema.oneOf;
      }
    },
  });
  return { ...converted, type: "object" };
}

/** Tools are not strict: they check their own arguments, and may have optional ones. */
export function parameterSchema(schema: z.ZodObject): JsonSchema {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, { io: "input" });
  return { ...converted, type: "object" };
}
