// What the extension and the preview's page say to each other.

import type { Graph, Range } from "./protocol";

export type ToPage =
  { type: "draw"; graph: Graph; unfolded: boolean } | { type: "fail"; message: string };

export type FromPage =
  { type: "ready" } | { type: "switch"; unfolded: boolean } | { type: "reveal"; range: Range };
