import { workerData } from "piscina";
import { gradientTask } from "../analysis/sensitivity/derivatives";
import { gapTask } from "../analysis/sensitivity/optimality-gap";
import { marketTask } from "../analysis/rolling/market-prices";
import { outOfSampleTask, refinementTask } from "../analysis/sensitivity/refinement";
import { rollingTask } from "../analysis/rolling/rolling";
import { waitAndSeeTask } from "../analysis/decisions/information";
import { replicationTask } from "../analysis/sensitivity/simulation";
import { InputError } from "../numerics/errors";
import { extensiveTask } from "../program/extensive";
import { buildModel, type Model } from "../program/model";
import { multistageTask } from "../program/multistage";
import { meanPieceTask, piecesTask, wealthTask } from "../program/pieces";
import type { Task } from "../program/runner";

export interface Job {
  readonly task: string;
  readonly input: unknown;
}

/** An error's class does not survive the trip between threads, so a refusal travels as text. */
export type JobResult = { readonly output: unknown } | { readonly refusal: string };

const TASKS: readonly Task<never, unknown>[] = [
  piecesTask,
  meanPieceTask,
  wealthTask,
  extensiveTask,
  multistageTask,
  waitAndSeeTask,
  replicationTask,
  gradientTask,
  gapTask,
  refinementTask,
  outOfSampleTask,
  marketTask,
  rollingTask,
];

let model: Model | undefined;

export async function runJob({ task, input }: Job): Promise<JobResult> {
  try {
    model ??= buildModel(workerData);
    return { output: await TASKS.find(({ name }) => name === task)!.run(model, input as never) };
  } catch (error) {
    if (error instanceof InputError) return { refusal: error.message };
    throw error;
  }
}
