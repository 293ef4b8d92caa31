import ts from "@tslab/typescript-for-tslab";
import { type Converter, createConverter } from "tslab/dist/converter";
import { lendPackages } from "./modules";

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

/** tslab's type-checking compiler of cells, for the current folder. */
export function createCompiler(): Converter {
  lendPackages(ts.sys, process.cwd());
  const converter = createConverter();
  const convert: Converter["convert"] = (declarations, source) => {
    const expanded = expandShorthands(source);
    const result = converter.convert(declarations, expanded);
    if (result.diagnostics.length === 0 || expanded === source) return result;
    // Errors should point into the cell as it was typed.
    const { diagnostics } = converter.convert(declarations, source);
    return diagnostics.length > 0 ? { ...result, diagnostics } : result;
  };
  return { ...converter, convert };
}
