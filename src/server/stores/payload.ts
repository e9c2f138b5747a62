import { type Bytes, type Call, Refusal } from "./call.js";
import { checked, checkedIfGiven } from "./checksums.js";

type Headers = Call["headers"];

const AMAZON_CHECKSUMS = ["crc32", "crc32c", "sha1", "sha256"] as const;
const LONGEST_LINE = 4096;

function isAwsChunked(headers: Headers): boolean {
  return (
    /\baws-chunked\b/i.test(headers["content-encoding"] ?? "") ||
    /^STREAMING-/.test(headers["x-amz-content-sha256"] ?? "")
  );
}

/** Each chunk is a line with its length in hex, its bytes and a line end. After an empty one, lines are trailers. */
async function* unchunked(framed: Bytes, length: string | undefined, trailers: Headers): Bytes {
  const broken = (): Refusal => new Refusal([400, "IncompleteBody"], "The body is not whole aws-chunked data");
  let [line, owed, total, hasEnded] = ["", 0, 0, false];
  const takeLine = (text: string): void => {
    if (text === "") return;
    if (hasEnded) {
      const [name, value] = text.split(":");
      trailers[name.toLowerCase()] = value?.trim();
      return;
    }
    if (!/^[0-9a-f]{1,12}(;|$)/i.test(text)) throw broken();
    owed = Number.parseInt(text, 16);
    total += owed;
    hasEnded = owed === 0;
  };
  for await (const chunk of framed) {
    for (let at = 0; at < chunk.length; ) {
      if (owed > 0) {
        const piece = chunk.subarray(at, at + owed);
        at += piece.length;
        owed -= piece.length;
        yield piece;
        continue;
      }
      line += String.fromCharCode(chunk[at++]);
      if (line.length > LONGEST_LINE) throw broken();
      if (!line.endsWith("\n")) continue;
      takeLine(line.trim());
      line = "";
    }
  }
  takeLine(line.trim());
  if (!hasEnded || total !== Number(length ?? total)) throw broken();
}

/** The file in an upload's body: without Amazon's framing, and held to the checksums that came with it. */
export function payloadOf({ headers, body }: Pick<Call, "headers" | "body">): Bytes {
  const trailers: Headers = {};
  let payload = isAwsChunked(headers) ? unchunked(body, headers["x-amz-decoded-content-length"], trailers) : body;
  for (const algorithm of AMAZON_CHECKSUMS) {
    const name = `x-amz-checksum-${algorithm}`;
    if (headers[name] || headers["x-amz-trailer"] === name)
      payload = checked(payload, algorithm, () => headers[name] ?? trailers[name]);
  }
  return checkedIfGiven(payload, "md5", headers["content-md5"]);
}
