/** A piece of work under way. */
export interface Running<Result> {
  readonly result: Promise<Result>;
  cancel(): void;
}

export type Outcome<Result> = { readonly result: Result } | { readonly error: Error };

/**
 * Runs one job at a time and keeps only the newest of those that wait. A job that is superseded while young
 * may finish and be shown, or a slider in motion would never get a picture; an older one is cancelled.
 */
export class Lane<Job, Result> {
  private current?: { readonly running: Running<Result>; readonly timer: ReturnType<typeof setTimeout> };
  private young: boolean = false;
  private waiting?: Job;

  constructor(
    private readonly start: (job: Job) => Running<Result>,
    private readonly receive: (outcome: Outcome<Result>, job: Job) => void,
    /** Milliseconds for which a job counts as young. */
    private readonly grace: number,
  ) {}

  get busy(): boolean {
    return this.current !== undefined;
  }

  submit(job: Job): void {
    this.waiting = job;
    if (!this.current || !this.young) this.advance();
  }

  /** Drops all work: nothing more is received. */
  clear(): void {
    this.waiting = undefined;
    this.advance();
  }

  private advance(): void {
    const job = this.waiting;
    clearTimeout(this.current?.timer);
    this.current?.running.cancel();
    this.current = this.waiting = undefined;
    if (job === undefined) return;

    const running = this.start(job);
    const age = (): void => {
      this.young = false;
      if (this.waiting !== undefined) this.advance();
    };
    this.young = true;
    this.current = { running, timer: setTimeout(age, this.grace) };
    const finish = (outcome: Outcome<Result>): void => {
      if (this.current?.running !== running) return;
      this.advance();
      this.receive(outcome, job);
    };
    running.result.then(
      (result) => finish({ result }),
      (error: Error) => finish({ error }),
    );
  }
}
