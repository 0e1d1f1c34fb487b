// The file's own layout: the nodes keep their positions, spread out until the texts fit between
// them, and the arcs go around nodes and captions.

import { type Viz, instance } from "@viz-js/viz";

import { type Point, distance, enclosing } from "./geometry";
import { Room } from "./room";
import { CLEARANCE, MARGIN, routesOf } from "./routes";
import { type Arrangement, PLACE_DIAMETER, type Sketch, entry } from "./sketch";

const TRANSITION_SIDE = 26;
const SPREADS = [1, 1.3, 1.7, 2.2, 2.9];
/** The trouble for each text that is worth a drawing twice as wide. */
const PRICE_OF_SPREAD = 0.15;
/** At the least spread, how far most nodes are from their neighbors. */
const USUAL_DISTANCE = 80;
/** Past this many arcs, each attempt takes seconds, and just one is made. */
const MANY_EDGES = 100;

let graphviz: Promise<Viz> | undefined;

export async function pinned(sketch: Sketch): Promise<Arrangement> {
  const viz = await (graphviz ??= instance());
  const positions = positionsOf(sketch);
  const texts = sketch.nodes.length + sketch.edges.filter(({ label }) => label).length;
  const attempts: { arrangement: Arrangement; cost: number }[] = [];
  for (const spread of sketch.edges.length > MANY_EDGES ? [entry(SPREADS, -2)] : SPREADS) {
    const price = PRICE_OF_SPREAD * texts * Math.log2(spread);
    if (attempts.some(({ cost }) => cost <= price)) {
      break;
    }
    const spreadOut = positions.map(({ x, y }) => ({ x: x * spread, y: y * spread }));
    const { trouble, ...arrangement } = arrange(viz, sketch, spreadOut);
    attempts.push({ arrangement, cost: trouble + price });
  }
  attempts.sort((a, b) => a.cost - b.cost);
  return entry(attempts, 0).arrangement;
}

/** At a scale that suits our nodes. Those that the file does not place stand in a row below. */
function positionsOf({ nodes }: Sketch): Point[] {
  const known = nodes.flatMap(({ position }) => position ?? []);
  const gaps = known.map((point) =>
    known.reduce((least, other) => Math.min(least, distance(point, other) || Infinity), Infinity),
  );
  const usual = gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? Infinity;
  const scale = Number.isFinite(usual) ? USUAL_DISTANCE / usual : 1;
  const { x, y, width, height } = enclosing(known);
  let unplaced = 0;
  return nodes.map(({ position }) =>
    position
      ? { x: (position.x - x) * scale, y: (position.y - y) * scale }
      : {
          x: (-width / 2) * scale + 2 * USUAL_DISTANCE * unplaced++,
          y: (height / 2) * scale + 120,
        },
  );
}

function arrange(viz: Viz, sketch: Sketch, positions: Point[]): Arrangement & { trouble: number } {
  // Graphviz routes nothing when two obstacles touch.
  const nodeRoom = new Room([], [], 2 * (CLEARANCE + MARGIN) + 4);
  const shapes = sketch.nodes.map(({ isRound }, index) => {
    const side = isRound ? PLACE_DIAMETER : TRANSITION_SIDE;
    return nodeRoom.near({ ...entry(positions, index), width: side, height: side });
  });
  const straight = sketch.edges.map((edge) =>
    [edge.source, edge.target].map((end) => entry(shapes, end)),
  );
  const captionRoom = new Room([...shapes], straight, CLEARANCE + 2 * MARGIN + 2);
  const nodes = shapes.map((shape, index) => ({
    shape,
    caption: captionRoom.beside(shape, entry(sketch.nodes, index).caption),
  }));
  const routes = routesOf(viz, sketch, nodes);
  const obstacles = nodes.flatMap(({ shape, caption }) => [shape, caption]);
  const labelRoom = new Room(obstacles, routes, 3);
  const edges = sketch.edges.map(({ label }, index) => {
    const route = entry(routes, index);
    return { route, label: label && labelRoom.alongside(route, label) };
  });
  return { nodes, edges, trouble: nodeRoom.trouble + captionRoom.trouble + labelRoom.trouble };
}
