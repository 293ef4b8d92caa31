// Bundles the explorer's page and worker into dist/, so that an installed bondlab needs no bundler.
import { readFileSync, statSync } from "node:fs";
import { copyFile, readdir, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import process from "node:process";
import { promisify } from "node:util";
import { gzip } from "node:zlib";

const { resolve } = createRequire(import.meta.url);
const [source, outdir] = ["lib/explorer/browser", "dist/explorer/bundle"];

const manifest = `${outdir}/sources.json`;

function isFresh() {
  try {
    const builtAt = statSync(manifest).mtimeMs;
    return JSON.parse(readFileSync(manifest, "utf8")).every((path) => statSync(path).mtimeMs < builtAt);
  } catch {
    return false;
  }
}

async function licenceOf(folder) {
  const file = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
  return `${folder.split("node_modules/").at(-1)}\n\n${await readFile(`${folder}/${file}`, "utf8")}`;
}

if (isFresh()) process.exit(0);

const { build } = await import("esbuild");
const [{ metafile }, highs] = await Promise.all([
  build({
    entryPoints: ["main.ts", "worker.ts", "explorer.css"].map((name) => `${source}/${name}`),
    outdir,
    bundle: true,
    minify: true,
    metafile: true,
    target: "es2022",
    // HiGHS's CommonJS build needs no import.meta, and asks for Node's modules only under Node.
    alias: { highs: resolve("highs") },
    external: ["node:fs", "node:crypto"],
    logLevel: "warning",
  }),
  readFile(resolve("highs/runtime")).then(promisify(gzip)),
]);

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const packages = new Set(bundled.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
const licences = await Promise.all([...packages].sort().map(licenceOf));
await writeFile(`${outdir}/licences.txt`, [await readFile("LICENSE", "utf8"), ...licences].join("\n\n"));
await writeFile(`${outdir}/highs.wasm.gz`, highs);
await copyFile(`${source}/explorer.html`, `${outdir}/explorer.html`);
const others = [`${source}/explorer.html`, "scripts/bundle-explorer.mjs", "package-lock.json"];
await writeFile(manifest, JSON.stringify([...Object.keys(metafile.inputs), ...others]));
