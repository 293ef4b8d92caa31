import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

/** A message of Jupyter's protocol, as far as the runner reads it. */
export interface Message {
  readonly type: string;
  /** The id of the request that it answers. */
  readonly parentId?: string;
  readonly content: {
    readonly status?: string;
    readonly ename?: string;
    readonly execution_state?: string;
    readonly name?: string;
    readonly text?: string;
    readonly data?: Record<string, unknown>;
    readonly metadata?: Record<string, unknown>;
    readonly transient?: { readonly display_id?: string };
  };
}

const DELIMITER: string = "<IDS|MSG>";

function sign(key: string, parts: readonly (string | Buffer)[]): string {
  return parts.reduce((hmac, part) => hmac.update(part), createHmac("sha256", key)).digest("hex");
}

export function encodeRequest(key: string, type: string, content: object): { id: string; frames: string[] } {
  const id = randomUUID();
  const header = { msg_id: id, msg_type: type, session: "bondlab", username: "bondlab", version: "5.3" };
  const parts = [header, {}, {}, content].map((part) => JSON.stringify(part));
  return { id, frames: [DELIMITER, sign(key, parts), ...parts] };
}

/** The message in these frames, if it is signed with the key. */
export function decodeMessage(key: string, frames: readonly Buffer[]): Message | undefined {
  const [signature, ...parts] = frames.slice(frames.findIndex((frame) => frame.toString() === DELIMITER) + 1);
  const expected = Buffer.from(sign(key, parts.slice(0, 4)));
  if (signature?.length !== expected.length || !timingSafeEqual(signature, expected)) return undefined;
  const [header, parent, , content] = parts.slice(0, 4).map((part) => JSON.parse(part.toString()));
  return { type: header.msg_type, parentId: parent.msg_id, content };
}
