const LONGEST_PAUSE_MS = 5_000;

/**
 * Repeats a request, one at a time, and not at all while the tab is hidden. The slower the answers, the longer the
 * pauses, so a large map or a busy worker is asked less often.
 */
export class Poller {
  #step;
  #pauseMs;
  #onFailure;
  /** @type {AbortController | null} */
  #running = null;

  /**
   * @param {(signal: AbortSignal) => Promise<void>} step
   * @param {number} pauseMs the shortest pause
   * @param {(error: unknown) => void} onFailure
   */
  constructor(step, pauseMs, onFailure) {
    this.#step = step;
    this.#pauseMs = pauseMs;
    this.#onFailure = onFailure;
    document.addEventListener("visibilitychange", () => {
      if (this.#running && !document.hidden) this.restart();
    });
  }

  /** Asks at once, and drops an answer that is still on its way. */
  restart() {
    this.stop();
    this.#running = new AbortController();
    this.#run(this.#running.signal);
  }

  stop() {
    this.#running?.abort();
    this.#running = null;
  }

  /** @param {AbortSignal} signal */
  async #run(signal) {
    do {
      const start = performance.now();
      try {
        await this.#step(signal);
      } catch (error) {
        if (signal.aborted) return;
        console.warn(error);
        this.#onFailure(error);
      }
      const pauseMs = Math.min(Math.max(this.#pauseMs, 2 * (performance.now() - start)), LONGEST_PAUSE_MS);
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    } while (!signal.aborted && !document.hidden);
  }
}
