// The thread of a Precompiler.
import ts from "@tslab/typescript-for-tslab";
import type { Converter, ConvertResult } from "tslab/dist/converter";
import { createCompiler } from "./compiler";
import { readLean } from "./declarations";

export interface CellToCompile {
  readonly folder: string;
  /** What the earlier cells declared. */
  readonly declarations: string;
  readonly source: string;
}

const { readFile } = ts.sys;
ts.sys.readFile = (path) => readLean(path, readFile);

const compilers = new Map<string, Converter>();

export function compile({ folder, declarations, source }: CellToCompile): ConvertResult {
  const compiler = compilers.get(folder) ?? createCompiler(folder);
  compilers.set(folder, compiler);
  return compiler.convert(declarations, source);
}
