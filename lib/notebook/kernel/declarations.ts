// The compiler visits every declaration file twice for each cell, so fewer and shorter files make cells quick.
import { dirname, join } from "node:path";

type ReadFile = (path: string) => string | undefined;

/** Slow to read and needed by few cells: Node's declarations, and those behind our dependencies. */
const RARELY_NEEDED: RegExp =
  /node_modules\/(@types\/(node|node-fetch|papaparse)|xlsx|table|zod)\/.*\.d\.c?ts$/;
const NODE_INDEX: RegExp = /@types\/node\/(ts[\d.]+\/)?index\.d\.ts$/;
const COMMON_GLOBALS: string = `
declare var console: Record<"log" | "warn" | "error" | "table", (...data: unknown[]) => void>;
declare var performance: { now(): number };
declare function structuredClone<T>(value: T): T;`;
const STANDARD_LIBRARY: RegExp = /typescript-for-tslab\/lib\/lib\.[\w.]+\.d\.ts$/;
const LIBRARY_REFERENCE: RegExp = /^\/\/\/ <reference lib="(.+)" \/>/gm;

/** A file of the standard library, followed by the fifty or so that it refers to. */
function joinedLibrary(path: string, read: ReadFile): string {
  const paths = new Set([path]);
  const texts: string[] = [];
  for (const part of paths) {
    const follow = (_: string, name: string): string => {
      paths.add(join(dirname(path), `lib.${name}.d.ts`));
      return "";
    };
    texts.push((read(part) ?? "").replace(LIBRARY_REFERENCE, follow));
  }
  return texts.join("\n");
}

/** A file without its doc comments, which serve only Jupyter's help, or without all that is rarely needed. */
export function readLean(path: string, read: ReadFile): string | undefined {
  if (RARELY_NEEDED.test(path)) return NODE_INDEX.test(path) ? COMMON_GLOBALS : "";
  const text = STANDARD_LIBRARY.test(path) ? joinedLibrary(path, read) : read(path);
  return path.endsWith(".d.ts") ? text?.replace(/^[ \t]*\/\*\*[^]*?\*\//gm, "") : text;
}
