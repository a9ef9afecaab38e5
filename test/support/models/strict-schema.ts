import { demand } from "./script.ts";

const NEVER_ALLOWED = ["oneOf", "allOf", "not", "if", "patternProperties", "uniqueItems"];
const BOUNDS = [
  "minimum",
  "maximum",
  "exclusiveMinimum",
  "exclusiveMaximum",
  "minLength",
  "maxLength",
  "maxItems",
];

export function checkSchema(schema: any, provider: "openai" | "anthropic"): void {
  demand(schema?.type === "object" && !schema.anyOf, "Invalid schema: the root must be an object.");
  const visit = (node: any) => {
    for (const keyword of provider === "anthropic" ? [...NEVER_ALLOWED, ...BOUNDS] : NEVER_ALLOWED) {
      demand(!(keyword in node), `Invalid schema: '${keyword}' is not permitted.`);
    }
    const properties = node.properties ?? {};
    if (node.type === "object") {
      demand(node.additionalProperties === false, "Invalid schema: 'additionalProperties' must be false.");
      const allRequired = Object.keys(properties).every((name) => node.required?.includes(name));
      demand(provider === "anthropic" || allRequired, "Invalid schema: 'required' must list every property.");
    }
    const children = [
      ...Object.values(properties),
      ...Object.values(node.$defs ?? {}),
      node.items ?? [],
      node.anyOf ?? [],
    ];
    children.flat().forEach(visit);
  };
  visit(schema);
}

export function checkOpenAiFormat(format: any): void {
  demand(/^[\w-]{1,64}$/.test(format.name ?? ""), "Invalid schema name: use letters, digits, '_' and '-'.");
  if (format.strict) checkSchema(format.schema, "openai");
}
