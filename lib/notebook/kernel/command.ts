import { join } from "node:path";
import { packageRoot } from "../../files/version";

/** Node 20 spends longer optimizing the TypeScript compiler than a notebook gains from it. Hot loops still are. */
const TUNING = process.versions.node.startsWith("20.") ? ["--interrupt-budget=1000000"] : [];

/** What follows `node` to start the kernel, before the connection file. */
export const KERNEL_ARGUMENTS: readonly string[] = [
  "--max-semi-space-size=64",
  ...TUNING,
  join(packageRoot, "dist", "notebook", "kernel", "main.js"),
];

/** How a notebook names its kernel. */
export const KERNEL_SPEC = {
  display_name: "TypeScript (bondlab)",
  language: "typescript",
  name: "tslab",
} as const;
