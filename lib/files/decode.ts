import { isUtf8 } from "node:buffer";
import { InputError } from "../numerics/errors";

export interface Decoded {
  /** Without a byte-order mark, and with \n for every line end. */
  readonly text: string;
  /** Set when the encoding is a guess, which the user should hear of. */
  readonly guess?: string;
}

/** UTF-16 shows by its mark or, in Latin text, by a zero in every other byte. */
function utf16Of(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const zerosFrom = (start: number): boolean => [0, 2, 4, 6].every((at) => bytes[start + at] === 0);
  if (zerosFrom(0) === zerosFrom(1)) return undefined;
  return zerosFrom(1) ? "utf-16le" : "utf-16be";
}

function convert(path: string, bytes: Buffer, encoding: string): string {
  if (encoding === "utf8") return bytes.toString("utf8");
  const iconv = require("iconv-lite") as typeof import("iconv-lite");
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  throw new InputError(
    `${path}: the encoding "${encoding}" is unknown. Try utf8, windows-1250 or shift_jis.`,
  );
}

function looksBinary(text: string): boolean {
  const sample = text.slice(0, 4096);
  const controls = sample.match(/[^\P{Cc}\t\n\r]/gu)?.length ?? 0;
  return sample.startsWith("%PDF") || controls > 2 + sample.length / 30;
}

/** `remedy` is the advice for a file that is not text. */
export function decodeText(
  path: string,
  bytes: Buffer,
  { encoding, remedy }: { readonly encoding?: string; readonly remedy: string },
): Decoded {
  const known = encoding ?? utf16Of(bytes) ?? (isUtf8(bytes) ? "utf8" : undefined);
  const text = convert(path, bytes, known ?? "windows-1252").replace(/^\uFEFF+/, "");
  if (looksBinary(text)) {
    throw new InputError(`${path} is a binary file, not text. ${remedy}`);
  }
  if (text.trim() === "") throw new InputError(`${path} is empty.`);
  return {
    text: text.replace(/\r+\n?/g, (end) => (end.endsWith("\n") ? "\n" : "\n".repeat(end.length))),
    guess: known ? undefined : "Windows-1252",
  };
}
