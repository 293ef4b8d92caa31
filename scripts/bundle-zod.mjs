// Replaces the compiled lib/numerics/zod.ts with a bundle of the few parts of zod that it names.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const { version } = createRequire(import.meta.url)("zod/package.json");
const outfile = "dist/numerics/zod.js";
const banner = `/* Holds zod ${version}.\n\n${readFileSync("node_modules/zod/LICENSE", "utf8")}*/`;

if (!readFileSync(outfile, "utf8").startsWith(banner)) {
  const { build } = await import("esbuild");
  await build({
    entryPoints: ["lib/numerics/zod.ts"],
    outfile,
    bundle: true,
    minify: true,
    format: "cjs",
    banner: { js: banner },
    logLevel: "warning",
  });
}
