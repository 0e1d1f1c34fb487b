// Sizes the nodes and labels of a net, and places them.

import { type EdgeLabel, Graph, type GraphLabel, type NodeLabel, layout } from "@dagrejs/dagre";

import type { Graph as Net, GraphNode } from "../src/protocol";

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are its center. */
export interface Box extends Point {
  width: number;
  height: number;
}

/** The nodes and edges are in the order of the net's. */
export interface Layout {
  width: number;
  height: number;
  nodes: Box[];
  edges: { points: Point[]; label: Point }[];
}

export const LINE_HEIGHT = 15;
const LONGEST_LINE = 36;
/** The best ranking takes seconds past this many edges. */
const MANY_EDGES = 150;

/** A long line is cut; the tooltip has all of it. */
export function shortened(line: string): string {
  const characters = Array.from(line);
  return characters.length > LONGEST_LINE
    ? `${characters.slice(0, LONGEST_LINE - 1).join("")}…`
    : line;
}

export function linesOf(node: GraphNode): string[] {
  return [node.name, ...node.details].map(shortened);
}

export function layOut(net: Net): Layout {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  const ranker = net.edges.length > MANY_EDGES ? "tight-tree" : "network-simplex";
  graph.setGraph({ ranker, nodesep: 24, edgesep: 14, ranksep: 36, marginx: 16, marginy: 16 });
  const measure = measurer();
  for (const node of net.nodes) {
    const widths = linesOf(node).map((line, index) => measure(line, index ? "11px" : "bold 13px"));
    const height = widths.length * LINE_HEIGHT + 14;
    const padding = node.kind === "place" ? 14 + height / 2 : 20;
    graph.setNode(node.id, { width: Math.max(height, Math.max(...widths) + padding), height });
  }
  net.edges.forEach(({ source, target, label }, index) => {
    const size = label ? { width: measure(shortened(label), "11px"), height: LINE_HEIGHT } : {};
    graph.setEdge(source, target, { ...size, labelpos: "c" }, String(index));
  });
  if (net.nodes.length > 0) {
    layout(graph);
  }

  const boxOf = (id: string): Box => ({ x: 0, y: 0, ...graph.node(id) });
  const places = new Set(net.nodes.filter(({ kind }) => kind === "place").map(({ id }) => id));
  const edges = net.edges.map(({ source, target }, index) => {
    const { points = [], x = 0, y = 0 } = graph.edge(source, target, String(index));
    const bends = points.slice(1, -1);
    const end = (id: string, toward?: Point): Point[] =>
      toward ? [border(boxOf(id), places.has(id), toward)] : [];
    return {
      points: [...end(source, bends[0]), ...bends, ...end(target, bends.at(-1))],
      label: { x, y },
    };
  });
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, nodes: net.nodes.map(({ id }) => boxOf(id)), edges };
}

function measurer(): (text: string, font: string) => number {
  const context = document.createElement("canvas").getContext("2d");
  if (!context) {
    throw new Error("The page cannot measure text.");
  }
  const family = getComputedStyle(document.body).fontFamily;
  return (text, font) => {
    context.font = `${font} ${family}`;
    return context.measureText(text).width;
  };
}

/** Where the line from the center to `toward` leaves a node. Places have round ends. */
function border(box: Box, isRound: boolean, toward: Point): Point {
  const [dx, dy] = [toward.x - box.x, toward.y - box.y];
  const radius = box.height / 2;
  let scale = Math.min(box.width / 2 / Math.abs(dx), radius / Math.abs(dy));
  const straight = box.width / 2 - radius;
  if (isRound && Math.abs(dx) * scale > straight) {
    const [squared, along] = [dx * dx + dy * dy, Math.abs(dx) * straight];
    scale = (along + Math.sqrt(along ** 2 - squared * (straight ** 2 - radius ** 2))) / squared;
  }
  return { x: box.x + dx * scale, y: box.y + dy * scale };
}
