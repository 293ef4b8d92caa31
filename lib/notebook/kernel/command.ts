import { join } from "node:path";
import { packageRoot } from "../../files/version";

/** What follows `node` to start the kernel, before the connection file. */
export const KERNEL_ARGUMENTS: readonly string[] = [
  join(packageRoot, "dist", "notebook", "kernel", "main.js"),
];
