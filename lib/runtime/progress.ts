export interface ProgressBar {
  update(done: number, total: number, detail?: string): void;
  close(): void;
}

/** Opens a bar for a piece of work that has turned out to be long. */
export type ProgressSink = (label: string) => ProgressBar;

const WIDTH: number = 24;

/** A bar on standard error; where that is no terminal, a line now and then. */
function terminalBar(label: string): ProgressBar {
  const { stderr } = process;
  let lastLine = performance.now();
  return {
    update(done, total, detail = ""): void {
      const share = `${Math.floor((100 * done) / total)}%`.padStart(4);
      if (stderr.isTTY) {
        const bar = "█".repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, "░");
        stderr.write(`\r${`${label} ${bar} ${share} ${detail}`.slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
      } else if (performance.now() - lastLine > 2000) {
        lastLine = performance.now();
        stderr.write(`${label} ${share} ${detail}\n`);
      }
    },
    close(): void {
      if (stderr.isTTY) stderr.write("\r\x1b[K");
    },
  };
}

let sink: ProgressSink = terminalBar;

/** Returns the sink that was in use. */
export function setProgressSink(next: ProgressSink): ProgressSink {
  const previous = sink;
  sink = next;
  return previous;
}

export function openProgress(label: string): ProgressBar {
  return sink(label);
}
