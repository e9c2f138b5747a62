import { withoutSecrets } from "../base/secrets.js";

export type Log = (entry: object) => void;

/** Writes each entry as a line of JSON, without the signatures of its URLs. Headers are never logged. */
export function jsonLog(stream: { write(line: string): unknown } | undefined): Log {
  const redact = (_: string, value: unknown): unknown => (typeof value === "string" ? withoutSecrets(value) : value);
  return (entry) => void stream?.write(`${JSON.stringify({ time: new Date().toISOString(), ...entry }, redact)}\n`);
}
