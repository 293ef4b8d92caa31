/** One output in several forms, by MIME type; a front end shows the richest that it knows. */
export interface Bundle {
  readonly "text/plain"?: string;
  readonly [mimeType: string]: unknown;
}

export interface DisplayOptions {
  readonly metadata?: object;
  /** Names the output, so that a later one with `update` replaces it. */
  readonly id?: string;
  readonly update?: boolean;
}

export const PLOTLY_MIME = "application/vnd.plotly.v1+json";

/** Outputs whose id starts so are progress bars, which no stored notebook keeps. */
export const PROGRESS_ID = "bondlab-progress-";

export function inKernel(): boolean {
  return "__tslab__" in globalThis;
}

/** Under `bondlab run` the runner draws the PNGs, so that each kernel need not load plotly. */
export function underRunner(): boolean {
  return process.env.BONDLAB_RUNNER === "1";
}

/** Sends an output to the running cell; outside a kernel, prints its text. */
export function display(data: Bundle, { metadata = {}, id, update = false }: DisplayOptions = {}): void {
  if (!inKernel()) {
    console.log(data["text/plain"] ?? "");
    return;
  }
  // tslab's public calls send one MIME type at a time.
  const { lastWriteDisplayData } = require("tslab/dist/jupyter") as {
    lastWriteDisplayData(content: object, update: boolean): void;
  };
  lastWriteDisplayData({ data, metadata, transient: id ? { display_id: id } : {} }, update);
}
