import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The folder that holds bondlab's package.json, notebooks and datasets, in a checkout or installed. */
export const packageRoot: string = resolve(__dirname, "..", "..");

/** bondlab's own version, which results record. */
export const version: string = JSON.parse(readFileSync(join(packageRoot, "package.json"), "utf8")).version;
