import { format, resolveConfig } from "prettier";
import { datasetPath } from "../lib/files/datasets";
import { writeFile } from "../lib/files/write";

/** Ten digits are more than the printed figures determine, and move no lattice entry by 1e-8. */
function rounded(_key: string, value: unknown): unknown {
  return typeof value === "number" ? Number(value.toPrecision(10)) : value;
}

export async function writeJsonDataset(name: string, value: object): Promise<void> {
  const filepath = datasetPath(name);
  const json = JSON.stringify(value, rounded);
  writeFile(filepath, await format(json, { ...(await resolveConfig(filepath)), filepath }));
}
