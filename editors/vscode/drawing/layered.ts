// The automatic layout: ELK puts the nodes in layers, and keeps room for every arc and text.

import type { ElkExtendedEdge, ElkNode, ElkShape } from "elkjs";
import ELK from "elkjs/lib/elk.bundled.js";

import { roundsOf } from "./flow";
import { type Box, type Point, crosses, padded } from "./geometry";
import { type Arrangement, PLACE_DIAMETER, type Sketch, entry } from "./sketch";

const TRANSITION_HEIGHT = 20;
/** The width that a node gives each of its arcs. */
const ARC_WIDTH = 9;
const CAPTION_GAP = 6;
/** Past this many arcs, the best placement takes seconds. */
const MANY_EDGES = 45;

export async function layered(sketch: Sketch): Promise<Arrangement> {
  const isLarge = sketch.edges.length > MANY_EDGES;
  const rounds = roundsOf(sketch);
  const pointsUp = sketch.edges.map((it) => entry(rounds, it.source) > entry(rounds, it.target));
  const graph = await new ELK().layout<ElkNode>({
    id: "net",
    layoutOptions: {
      algorithm: "layered",
      "elk.direction": "DOWN",
      "elk.edgeRouting": "ORTHOGONAL",
      "elk.aspectRatio": "1",
      "elk.layered.thoroughness": isLarge ? "5" : "20",
      "elk.layered.nodePlacement.strategy": isLarge ? "BRANDES_KOEPF" : "NETWORK_SIMPLEX",
      "elk.layered.nodePlacement.bk.fixedAlignment": "BALANCED",
      "elk.layered.edgeLabels.sideSelection": "ALWAYS_DOWN",
      "elk.layered.spacing.nodeNodeBetweenLayers": "18",
      "elk.layered.spacing.edgeNodeBetweenLayers": "16",
      "elk.layered.spacing.edgeEdgeBetweenLayers": "8",
      "elk.spacing.nodeNode": "20",
      "elk.spacing.edgeNode": "14",
      "elk.spacing.edgeEdge": "14",
      "elk.spacing.edgeLabel": "3",
      "elk.spacing.labelNode": String(CAPTION_GAP),
      "elk.spacing.componentComponent": "30",
    },
    children: elkNodes(sketch),
    edges: sketch.edges.map(({ source, target, label }, index) => ({
      id: `e${index}`,
      sources: [String(pointsUp[index] ? target : source)],
      targets: [String(pointsUp[index] ? source : target)],
      labels: label ? [{ text: "label", ...label }] : [],
    })),
  });

  const cells = sketch.nodes.map(({ isRound }, index) => {
    const cell = boxOf(entry(graph.children, index));
    const size = isRound ? { width: PLACE_DIAMETER, height: PLACE_DIAMETER } : {};
    return { isRound, cell, shape: { ...cell, ...size } };
  });
  const edges = sketch.edges.map(({ source, target }, index) => {
    const { sections, labels }: ElkExtendedEdge = entry(graph.edges, index);
    const { startPoint, bendPoints = [], endPoint } = entry(sections, 0);
    const [upper, lower] = pointsUp[index] ? [target, source] : [source, target];
    const start = approach(entry(cells, upper), startPoint).reverse();
    const downward = [...start, ...bendPoints, ...approach(entry(cells, lower), endPoint)];
    const route = pointsUp[index] ? downward.reverse() : downward;
    return { route, label: labels?.[0] ? boxOf(labels[0]) : null };
  });
  const nodes = cells.map(({ cell, shape }, index) => {
    const size = entry(sketch.nodes, index).caption;
    const caption = { ...size, x: cell.x + (cell.width + size.width) / 2 + CAPTION_GAP, y: cell.y };
    // A place with many arcs is smaller than its cell, and its caption moves up to it.
    const closest = caption.x - (cell.width - shape.width) / 2;
    const isFree = (box: Box): boolean => !edges.some(({ route }) => crosses(route, box));
    while (caption.x - 2 >= closest && isFree(padded({ ...caption, x: caption.x - 2 }, 3))) {
      caption.x -= 2;
    }
    return { shape, caption };
  });
  return { nodes, edges };
}

function elkNodes({ nodes, edges }: Sketch): ElkNode[] {
  const ends = edges.flatMap(({ source, target }) => [source, target]);
  return nodes.map(({ isRound, caption }, index) => {
    const degree = ends.filter((end) => end === index).length;
    const width = Math.max(PLACE_DIAMETER, degree * ARC_WIDTH);
    const height = isRound ? (PLACE_DIAMETER + width) / 2 : TRANSITION_HEIGHT;
    const layoutOptions = { "elk.nodeLabels.placement": "OUTSIDE V_CENTER H_RIGHT" };
    const labels = [{ text: "caption", ...caption }];
    return { id: String(index), width, height, layoutOptions, labels };
  });
}

/** The way from where an arc meets the top or bottom of a node's cell to the node itself. */
function approach(node: { isRound: boolean; cell: Box; shape: Box }, port: Point): Point[] {
  const { isRound, cell, shape } = node;
  if (!isRound) {
    return [port];
  }
  const dx = ((port.x - cell.x) * shape.width) / cell.width;
  const dy = Math.sign(port.y - cell.y) * Math.sqrt(Math.max(0, (shape.width / 2) ** 2 - dx ** 2));
  return [port, { x: cell.x + dx, y: cell.y + dy }];
}

function boxOf({ x = 0, y = 0, width = 0, height = 0 }: ElkShape): Box {
  return { x: x + width / 2, y: y + height / 2, width, height };
}
