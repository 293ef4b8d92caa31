import ts from "@tslab/typescript-for-tslab";
import { type Converter, createConverter } from "tslab/dist/converter";
import { underRunner } from "../../display/channel";
import { readLean } from "./declarations";
import { lendPackages } from "./modules";

/** Lets the compiler name a frame's type even where danfojs is installed only inside bondlab. */
const PRELUDE = 'import type {} from "danfojs-node";\n';

/** Writes `{ horizon }` as `{ horizon: horizon }`: tslab cannot find an earlier cell's variable in the first. */
function expandShorthands(source: string): string {
  const names: ts.Identifier[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isShorthandPropertyAssignment(node)) names.push(node.name);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest));
  return names.reduceRight(
    (text, { end, text: name }) => `${text.slice(0, end)}: ${name}${text.slice(end)}`,
    source,
  );
}

/** The compiler with what tslab gets wrong put right. */
function mended(converter: Converter): Converter {
  const convert: Converter["convert"] = (earlier, source) => {
    const declarations = PRELUDE + earlier;
    const expanded = expandShorthands(source);
    const result = converter.convert(declarations, expanded);
    // tslab overlooks an `await` before a bracket.
    result.hasToplevelAwait ||= /\bawait\b/.test(source);
    if (result.diagnostics.length === 0 || expanded === source) return result;
    // Errors should point into the cell as it was typed.
    const { diagnostics } = converter.convert(declarations, source);
    return diagnostics.length > 0 ? { ...result, diagnostics } : result;
  };
  return { ...converter, convert };
}

/** A compiler that reads lean declarations, and the full ones only once a cell does not compile without them. */
function createQuickConverter(): Converter {
  let lean = true;
  const { readFile } = ts.sys;
  ts.sys.readFile = (path, encoding) => (lean ? readLean(path, readFile) : readFile(path, encoding));
  let converter = createConverter();
  const complete = (): Converter => {
    if (!lean) return converter;
    lean = false;
    converter.close();
    return (converter = createConverter());
  };
  return {
    convert(declarations, source) {
      const result = converter.convert(declarations, source);
      return lean && result.diagnostics.length > 0 ? complete().convert(declarations, source) : result;
    },
    inspect: (...args) => complete().inspect(...args),
    complete: (...args) => complete().complete(...args),
    addModule: (...args) => complete().addModule(...args),
    close: () => converter.close(),
  };
}

/** tslab's type-checking compiler of cells, for the current folder. */
export function createCompiler(): Converter {
  lendPackages(ts.sys, process.cwd());
  return mended(underRunner() ? createQuickConverter() : createConverter());
}
