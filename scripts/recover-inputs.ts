// Writes datasets/recovered-inputs.json from Tables 1 and 2: npx tsx scripts/recover-inputs.ts
import { format, resolveConfig } from "prettier";
import { recoverInputs } from "../lib/analysis/recovery";
import { datasetPath, loadTable1, loadTable2 } from "../lib/files/datasets";
import { writeFile } from "../lib/files/write";

/** Ten digits are more than six printed decimals determine, and move no lattice entry by 1e-8. */
function rounded(_key: string, value: unknown): unknown {
  return typeof value === "number" ? Number(value.toPrecision(10)) : value;
}

async function main(): Promise<void> {
  const filepath = datasetPath("recovered-inputs.json");
  const json = JSON.stringify(recoverInputs(loadTable1(), loadTable2()), rounded);
  writeFile(filepath, await format(json, { ...(await resolveConfig(filepath)), filepath }));
}

void main();
