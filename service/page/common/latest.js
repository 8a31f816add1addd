// Keeps a drag or a typist from flooding the service.

/** Runs `work` for one call at a time. Of the calls that come meanwhile, only the last is run afterwards. */
export function latestOnly(work) {
  let waiting = null;
  let running = null;

  async function run() {
    while (waiting) {
      const values = waiting;
      waiting = null;
      await work(...values);
    }
  }

  return (...values) => {
    waiting = values;
    running ??= run().finally(() => (running = null));
    return running;
  };
}
