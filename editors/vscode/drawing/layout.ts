import { enclosing, padded } from "./geometry";
import { layered } from "./layered";
import { overviewOf } from "./overview";
import { pinned } from "./pinned";
import type { Layout, Sketch } from "./sketch";

const MARGIN = 16;

export async function layOut(sketch: Sketch): Promise<Layout> {
  const arrangement = await (sketch.isPinned ? pinned(sketch) : layered(sketch));
  const parts = [
    ...arrangement.nodes.flatMap(({ shape, caption }) => [shape, caption]),
    ...arrangement.edges.flatMap(({ route, label }) => (label ? [...route, label] : route)),
  ];
  const bounds = padded(enclosing(parts), MARGIN);
  return { ...arrangement, bounds, overview: overviewOf(sketch, arrangement) };
}
