import { join } from "node:path";
import { packageRoot } from "../../files/version";

/** What follows `node` to start the kernel, before the connection file. */
export const KERNEL_ARGUMENTS: readonly string[] = [
  "--max-semi-space-size=64",
  join(packageRoot, "dist", "notebook", "kernel", "main.js"),
];

/** How a notebook names its kernel. */
export const KERNEL_SPEC = {
  display_name: "TypeScript (bondlab)",
  language: "typescript",
  name: "tslab",
} as const;
