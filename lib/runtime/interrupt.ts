let interruptions: number = 0;

/** Stops all work now under way. A kernel calls it on Ctrl-C, which it survives; any other process just ends. */
export function interruptWork(): void {
  interruptions++;
}

/** Gives a test of whether work has been interrupted since this call. */
export function watchInterruptions(): () => boolean {
  const before = interruptions;
  return () => interruptions > before;
}
