import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { Piscina } from "piscina";
import type { ConvertResult } from "tslab/dist/converter";
import type { CellToCompile } from "./precompile-worker";

/** Cells that import local files or define modules depend on what their own kernel has done. */
const NEEDS_ITS_KERNEL: RegExp = /\b(from|import|require)[\s(]*["'`][./]|@(module|browser)\b/;

function startThread(): Piscina<CellToCompile, ConvertResult> {
  // Node 20 would spend a third of the compiler's time on optimizing code that seldom runs.
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=2000000");
  const thread = new Piscina({
    filename: join(__dirname, "precompile-worker.js"),
    name: "compile",
    minThreads: 1,
    maxThreads: 1,
    resourceLimits: { maxYoungGenerationSizeMb: 192 },
  });
  // If the thread fails, so do its jobs, and the kernels take over.
  return thread.on("error", () => {});
}

/**
 * Runs tslab's compiler once for all the kernels of a run, since starting it takes longer than most notebooks'
 * own work. From the first cell that it cannot compile, a notebook's kernel compiles for itself.
 */
export class Precompiler {
  private thread?: Piscina<CellToCompile, ConvertResult>;

  /** Compiles a notebook's cells in order, ahead of their execution. */
  compile(folder: string, sources: readonly string[]): Promise<ConvertResult | undefined>[] {
    const thread = (this.thread ??= startThread());
    let previous: Promise<ConvertResult | undefined> = Promise.resolve({ diagnostics: [] });
    const next = async (source: string, earlier: ConvertResult | undefined): typeof previous => {
      if (!earlier || !this.thread || NEEDS_ITS_KERNEL.test(source)) return undefined;
      const result = await thread.run({ folder, source, declarations: earlier.declOutput ?? "" });
      return result.diagnostics.length === 0 ? result : undefined;
    };
    return sources.map(
      (source) => (previous = previous.then((earlier) => next(source, earlier)).catch(() => undefined)),
    );
  }

  async stop(): Promise<void> {
    const { thread } = this;
    this.thread = undefined;
    await thread?.destroy();
  }
}
