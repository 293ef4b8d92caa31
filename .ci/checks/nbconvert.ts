// Jupyter's own client executes a notebook on our kernel, and gets the stored outputs.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { staleCells } from "../../lib/notebook/compare";
import { notebooksIn } from "../../lib/notebook/discover";
import { readNotebook } from "../../lib/notebook/document";
import { run, scratchFolder } from "../tools";

const NOTEBOOK = "notebooks/paper/01-yield-curve.ipynb";
const folder = scratchFolder();
const env = { ...process.env, JUPYTER_PATH: folder };

// Debian's programs, whichever others are first on the PATH.
const python = (...args: string[]): string => run("/usr/bin/python3", args, { env });
const nbconvert = (...args: string[]): string =>
  run("/usr/bin/jupyter-nbconvert", ["--output-dir", folder, "--output", "result", ...args], { env });

run("node", ["dist/cli/main.js", "lab", "--write-kernel", folder]);
nbconvert("--execute", "--to", "notebook", NOTEBOOK);
const executed = join(folder, "result.ipynb");
assert.deepEqual(staleCells(readNotebook(NOTEBOOK), readNotebook(executed)), []);

nbconvert("--to", "html", executed);
assert.ok(
  readFileSync(join(folder, "result.html"), "utf8").includes('<img src="data:image/png'),
  "No figure shows.",
);

const validate =
  "import json, sys, nbformat\nfor path in sys.argv[1:]: nbformat.validate(json.load(open(path)))";
python("-X", "utf8", "-c", validate, ...notebooksIn("notebooks"));
console.log(`nbconvert executed ${NOTEBOOK} and got its stored outputs; every notebook is valid nbformat.`);
