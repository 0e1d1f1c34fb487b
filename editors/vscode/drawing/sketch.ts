// What a layout starts from, and what it gives. An edit that keeps the sketch keeps the layout.

import type { Graph } from "../src/protocol";
import type { Box, Point, Size } from "./geometry";
import { captionSize, headingOf, labelOf, sizeOf, widthOf } from "./text";

export const PLACE_DIAMETER = 36;
const MOST_PINNED_EDGES = 300;

export interface Sketch {
  /** Whether the nodes stay where the file has them. */
  isPinned: boolean;
  nodes: {
    isRound: boolean;
    isMarked: boolean;
    caption: Size;
    nameWidth: number;
    position: Point | null;
  }[];
  /** The ends are indices of nodes. An inhibitor arc needs no tokens. */
  edges: { source: number; target: number; isNeeded: boolean; label: Size | null }[];
}

/** The nodes and edges are in the order of the graph's. */
export interface Arrangement {
  nodes: { shape: Box; caption: Box }[];
  edges: { route: Point[]; label: Box | null }[];
}

export interface Layout extends Arrangement {
  bounds: Box;
  /** For each node, where its name stands in a drawing that is too small for details. */
  overview: { anchor: Point; box: Box; growth: number }[];
}

/** Some tools write the same position for every node. */
export function hasOwnLayout({ nodes }: Graph): boolean {
  const positions = nodes.flatMap(({ position }) => (position ? [JSON.stringify(position)] : []));
  return 2 * new Set(positions).size > Math.max(nodes.length, 2);
}

/** Leading hundreds of arcs around nodes that cannot move takes long, and is done on request. */
export function startsPinned(graph: Graph): boolean {
  return hasOwnLayout(graph) && graph.edges.length <= MOST_PINNED_EDGES;
}

export function sketchOf(graph: Graph, isPinned: boolean): Sketch {
  const indices = new Map(graph.nodes.map(({ id }, index) => [id, index]));
  return {
    isPinned,
    nodes: graph.nodes.map((node) => ({
      isRound: node.kind === "place",
      isMarked: node.kind === "place" && node.tokens !== "0",
      caption: captionSize(node),
      nameWidth: widthOf(entry(headingOf(node), 0)),
      position: isPinned ? node.position : null,
    })),
    edges: graph.edges.map((edge) => ({
      source: indices.get(edge.source) ?? 0,
      target: indices.get(edge.target) ?? 0,
      isNeeded: edge.kind === "arc" || edge.kind === "read",
      label: edge.label ? sizeOf(labelOf(edge)) : null,
    })),
  };
}

/** The entry of a list that is known to have one. */
export function entry<T>(list: readonly T[] | undefined, index: number): T {
  const found = list?.at(index);
  if (found === undefined) {
    throw new Error("the layout is incomplete");
  }
  return found;
}
