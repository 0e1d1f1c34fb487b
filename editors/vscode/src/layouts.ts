import { once } from "node:events";
import * as path from "node:path";
import { Worker } from "node:worker_threads";

import type { Layout, Sketch } from "../drawing/sketch";

/** Lays out one preview's nets on a thread of its own. A new sketch ends the work on an old one. */
export class Layouts {
  private worker: Worker | undefined;
  private latest: { key: string; layout: Promise<Layout>; stop?: AbortController } | undefined;

  of(sketch: Sketch): Promise<Layout> {
    const key = JSON.stringify(sketch);
    if (this.latest?.key !== key) {
      if (this.latest?.stop) {
        this.dispose();
      }
      const stop = new AbortController();
      const job: typeof this.latest = { key, stop, layout: this.run(sketch, stop.signal) };
      job.layout.then(
        () => delete job.stop,
        () => undefined,
      );
      this.latest = job;
    }
    return this.latest.layout;
  }

  dispose(): void {
    this.latest?.stop?.abort();
    void this.worker?.terminate();
    [this.worker, this.latest] = [undefined, undefined];
  }

  private async run(sketch: Sketch, signal: AbortSignal): Promise<Layout> {
    // ELK recurses along the paths of a net.
    const resourceLimits = { stackSizeMb: 64 };
    this.worker ??= new Worker(path.join(__dirname, "layout.js"), { resourceLimits }).on(
      "error",
      () => undefined,
    );
    this.worker.postMessage(sketch);
    const [layout] = (await once(this.worker, "message", { signal })) as [Layout];
    return layout;
  }
}
