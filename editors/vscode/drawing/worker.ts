// The thread that lays nets out, since a large one takes seconds.

import { parentPort } from "node:worker_threads";

import { layOut } from "./layout";
import type { Sketch } from "./sketch";

// A failure ends the thread, and reaches the extension as its `error` event.
parentPort?.on("message", (sketch: Sketch) => {
  void layOut(sketch).then((layout) => parentPort?.postMessage(layout));
});
