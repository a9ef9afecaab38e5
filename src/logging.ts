import { type DestinationStream, destination, type Logger, pino, stdTimeFunctions } from "pino";
import { type Environment, readSettings } from "./config/environment.ts";
import { logSettings } from "./config/service-settings.ts";
import { createRedactor, REDACTED, type Redactor } from "./redaction.ts";

export interface Logging extends Redactor {
  log: Logger;
}

const SECRET_FIELD = /(token|secret|password|authorization|cookie|(api|private)[-_]?key|^pem)$/i;

/** JSON lines on standard error. Redaction runs on the finished line, so no call site can forget it. */
export function createLogging(
  environment: Environment,
  stream: DestinationStream = destination({ fd: 2, sync: true }),
): Logging {
  const { addSecret, redact } = createRedactor(environment);

  function redactField(name: string, value: unknown): unknown {
    if (SECRET_FIELD.test(name)) return REDACTED;
    return typeof value === "string" ? redact(value) : value;
  }

  const log = pino(
    {
      level: readSettings(logSettings, environment).LOG_LEVEL,
      base: null,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      hooks: { streamWrite: (line) => `${JSON.stringify(JSON.parse(line), redactField)}\n` },
    },
    stream,
  );
  return { log, addSecret, redact };
}
