// Graphviz leads arcs around nodes and captions that do not move.

import type { Viz } from "@viz-js/viz";

import { type Box, type Point, border, crosses, distance, padded, segments } from "./geometry";
import { type Arrangement, type Sketch, entry } from "./sketch";

/** An arc passes a node at `CLEARANCE + MARGIN`, and a caption at `MARGIN`. */
export const [CLEARANCE, MARGIN] = [4, 2];
const POINTS_PER_INCH = 72;

type Obstacle = Box & { isRound: boolean };

export function routesOf(viz: Viz, sketch: Sketch, nodes: Arrangement["nodes"]): Point[][] {
  const shapes = nodes.map(({ shape }, index) => ({
    ...padded(shape, CLEARANCE),
    isRound: entry(sketch.nodes, index).isRound,
  }));
  const obstacles = [...shapes, ...nodes.map(({ caption }) => ({ ...caption, isRound: false }))];
  const pairs = sketch.edges.map(({ source, target }) => String([source, target].sort()));
  const bundles = new Map<string, Point[][]>();
  return sketch.edges.map(({ source, target }, index) => {
    const [pair, isForward] = [entry(pairs, index), source < target];
    const ends = (isForward ? [source, target] : [target, source]).map((end) => entry(shapes, end));
    const count = pairs.filter((other) => other === pair).length;
    const bundle = bundles.get(pair) ?? between(viz, ends, count, obstacles);
    bundles.set(pair, bundle.slice(1));
    const line = isForward ? entry(bundle, 0) : [...entry(bundle, 0)].reverse();
    const end = (node: number, next: Point): Point =>
      border(entry(nodes, node).shape, entry(shapes, node).isRound, next);
    return [end(source, entry(line, 0)), ...line, end(target, entry(line, -1))];
  });
}

/**
 * The arcs between two nodes. Graphviz's time is cubic in the obstacles, so it learns only of
 * those that a route has met.
 */
function between(viz: Viz, ends: Obstacle[], count: number, obstacles: Obstacle[]): Point[][] {
  const known = [...ends];
  const straight = ends.map((end, index) => border(end, end.isRound, entry(ends, 1 - index)));
  let lines = count === 1 ? [straight] : splines(viz, known, count);
  for (;;) {
    const met = obstacles.filter(
      (it) => !known.includes(it) && lines.some((line) => meets(line, it)),
    );
    if (met.length === 0) {
      return lines;
    }
    known.push(...met);
    lines = splines(viz, known, count);
  }
}

function meets(line: Point[], obstacle: Obstacle): boolean {
  const isNear = ([start, end]: [Point, Point]): boolean => {
    const twiceArea =
      (end.x - start.x) * (obstacle.y - start.y) - (end.y - start.y) * (obstacle.x - start.x);
    return Math.abs(twiceArea) <= (obstacle.width / 2 + MARGIN) * distance(start, end);
  };
  const box = padded(obstacle, MARGIN);
  return (
    crosses(line, box) &&
    (!obstacle.isRound ||
      segments(line).some((segment) => crosses(segment, box) && isNear(segment)))
  );
}

/** From the first obstacle to the second. */
function splines(viz: Viz, obstacles: Obstacle[], count: number): Point[][] {
  const dot = [
    `digraph { notranslate=true splines=true esep="+${MARGIN}" nodesep=0.2`,
    'node [fixedsize=true label="" penwidth=0] edge [dir=none]',
    ...obstacles.map(
      ({ x, y, width, height, isRound }, index) =>
        `${index} [pos="${x.toFixed(2)},${y.toFixed(2)}" shape=${isRound ? "circle" : "box"}
        width=${width / POINTS_PER_INCH} height=${height / POINTS_PER_INCH}]`,
    ),
    "0 -> 1;".repeat(count),
    "}",
  ];
  const output = viz.renderString(dot.join("\n"), { engine: "nop2", format: "json0" });
  const { edges } = JSON.parse(output) as { edges: { pos?: string }[] };
  return edges.map(({ pos }) => (pos ? flattened(pos) : obstacles.slice(0, 2)));
}

/** Points on a chain of cubic curves, given as Graphviz writes their control points. */
function flattened(spline: string): Point[] {
  const SAMPLES = 8;
  const controls = [...spline.matchAll(/([^\s,]+),(\S+)/g)].map(([, x, y]) => ({
    x: Number(x),
    y: Number(y),
  }));
  const points = controls.slice(0, 1);
  for (let first = 0; first + 3 < controls.length; first += 3) {
    for (let sample = 1; sample <= SAMPLES; sample++) {
      const [t, u] = [sample / SAMPLES, 1 - sample / SAMPLES];
      const weights = [u ** 3, 3 * u * u * t, 3 * u * t * t, t ** 3];
      const mean = (axis: "x" | "y"): number =>
        weights.reduce(
          (sum, weight, step) => sum + weight * entry(controls, first + step)[axis],
          0,
        );
      points.push({ x: mean("x"), y: mean("y") });
    }
  }
  return points;
}
