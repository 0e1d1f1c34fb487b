import { type Box, type Point, type Size, enclosing, padded } from "./geometry";
import { layered } from "./layered";
import { overviewOf } from "./overview";
import { pinned } from "./pinned";
import type { Arrangement, Layout, Sketch } from "./sketch";

const MARGIN = 16;
/** A panel beside the text. */
const PANEL = { width: 700, height: 800 };

export async function layOut(sketch: Sketch): Promise<Layout> {
  const arrangement = await (sketch.isPinned ? pinned(sketch) : automatic(sketch));
  const bounds = boundsOf(arrangement);
  return { ...arrangement, bounds, overview: overviewOf(sketch, arrangement) };
}

/** Tokens flow down. Where many labels side by side make that too wide, they flow to the right. */
async function automatic(sketch: Sketch): Promise<Arrangement> {
  const panels = ({ width, height }: Size): number =>
    Math.max(width / PANEL.width, height / PANEL.height);
  const down = await layered(sketch);
  const bounds = boundsOf(down);
  if (panels(bounds) < 1.3 || bounds.width < 1.3 * bounds.height) {
    return down;
  }
  const right = await sideways(sketch);
  return panels(boundsOf(right)) < panels(bounds) ? right : down;
}

/** The layout of the mirror image, mirrored back. */
async function sideways(sketch: Sketch): Promise<Arrangement> {
  const size = ({ width, height }: Size): Size => ({ width: height, height: width });
  const point = ({ x, y }: Point): Point => ({ x: y, y: x });
  const box = (mirrored: Box): Box => ({ ...point(mirrored), ...size(mirrored) });
  const { nodes, edges } = await layered({
    ...sketch,
    nodes: sketch.nodes.map((node) => ({ ...node, caption: size(node.caption) })),
    edges: sketch.edges.map((edge) => ({ ...edge, label: edge.label && size(edge.label) })),
  });
  return {
    nodes: nodes.map(({ shape, caption }) => ({ shape: box(shape), caption: box(caption) })),
    edges: edges.map(({ route, label }) => ({
      route: route.map(point),
      label: label && box(label),
    })),
  };
}

function boundsOf({ nodes, edges }: Arrangement): Box {
  const parts = [
    ...nodes.flatMap(({ shape, caption }) => [shape, caption]),
    ...edges.flatMap(({ route, label }) => (label ? [...route, label] : route)),
  ];
  return padded(enclosing(parts), MARGIN);
}
