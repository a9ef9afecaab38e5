import { z } from "zod";
import { type Conversion, type PeerFile, type PeerFormat, ruleIdFrom } from "./peer-format.ts";

const frontMatterSchema = z
  .object({
    title: z.string(),
    severity: z.enum(["critical", "warning", "info", "nitpick"]),
    category: z.string(),
    description: z.string(),
  })
  .partial();

export const OWLSIGHT: PeerFormat[] = [
  { path: /^\.owlsight\/rules\/[^/]+\.md$/i, kind: "rule", syntax: "front matter", convert },
];

function convert(file: PeerFile): Conversion {
  const { title, severity = "warning", category, description } = file.read(frontMatterSchema);
  const fields = {
    title,
    severity,
    category,
    rationale: description,
    text: file.body,
  };
  return { rules: [{ id: ruleIdFrom(file.name), fields }] };
}
