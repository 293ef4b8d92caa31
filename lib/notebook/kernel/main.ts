// The kernel's process, started by Jupyter or by `bondlab run` as: node main.js CONNECTION_FILE [KERNELS_AT_ONCE]
import { Worker } from "node:worker_threads";
import { underRunner } from "../../display/channel";
import { shareCores } from "../../runtime/session";
import { serve } from "./server";

/** Ends the kernel and its children if the runner or Jupyter is killed. On a thread, since a cell may never yield. */
function followParent(): void {
  const watch = `setInterval(() => {
    if (process.ppid !== ${process.ppid}) process.kill(-process.pid, "SIGKILL");
  }, 250)`;
  if (process.platform !== "win32") new Worker(watch, { eval: true }).unref();
}

async function main(connectionFile: string, kernelsAtOnce: string = "1"): Promise<void> {
  shareCores(Number(kernelsAtOnce) || 1);
  if (underRunner() || process.env.JPY_PARENT_PID) followParent();
  const endpoints = await serve(connectionFile);
  process.send?.(endpoints);
}

void main(process.argv[2], process.argv[3]);
