import type { Report } from '../lifecycle/remote.ts';

export const POLL_MS = 2000;

/** One attempt's news from a cluster manager. Its listener hears only of changes. */
export class Subscription<Answer> {
  private last: Report<Answer>['last'];
  private askError?: string;
  private stopError?: string;
  private stopping = false;

  constructor(private readonly onChange: () => void) {}

  get report(): Report<Answer> {
    return { last: this.last, error: this.askError ?? this.stopError };
  }

  answered(askedAt: number, answer: Answer): void {
    const isNews =
      !this.last || this.askError !== undefined || JSON.stringify(answer) !== JSON.stringify(this.last.answer);
    this.last = { askedAt, answer };
    this.askError = undefined;
    if (isNews) this.onChange();
  }

  failed(error: unknown): void {
    const isNews = this.askError === undefined;
    this.askError = (error as Error).message;
    if (isNews) this.onChange();
  }

  /** One kill at a time, in the background. Its failure shows in the report. */
  stop(kill: () => Promise<void>): void {
    if (this.stopping) return;
    this.stopping = true;
    void kill()
      .then(
        () => (this.stopError = undefined),
        (error: Error) => (this.stopError = `the kill failed: ${error.message}`),
      )
      .finally(() => (this.stopping = false));
  }
}

/** Runs `round` again and again, never two at once, until stopped. `round` must not throw. */
export function poll(round: () => Promise<void>, pauseMs: number): () => void {
  let stopped = false;
  const next = async (): Promise<void> => {
    await round();
    if (!stopped) timer = setTimeout(() => void next(), pauseMs);
  };
  let timer = setTimeout(() => void next(), 0);
  return () => {
    stopped = true;
    clearTimeout(timer);
  };
}
