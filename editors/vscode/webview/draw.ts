// Turns a laid-out net into SVG. Names only ever become text nodes, never markup.

import { curveMonotoneY, line } from "d3-shape";

import type { Graph, GraphEdge, GraphNode, Range } from "../src/protocol";
import { type Box, LINE_HEIGHT, type Layout, type Point, linesOf, shortened } from "./layout";

// Passes through the bends, so that a label lies on its arc.
const curve = line<Point>(
  ({ x }) => x,
  ({ y }) => y,
).curve(curveMonotoneY);

export function draw(net: Graph, layout: Layout, reveal: (range: Range) => void): SVGElement[] {
  const inactive = new Set(net.nodes.filter((node) => node.inactive).map(({ id }) => id));
  const linked = (shape: SVGElement, range: Range, isInactive: boolean): SVGElement => {
    shape.classList.toggle("inactive", isInactive);
    shape.addEventListener("click", () => {
      reveal(range);
    });
    shape.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") {
        reveal(range);
      }
    });
    return shape;
  };
  const edges = net.edges.flatMap((edge, index) => {
    const route = layout.edges[index];
    // An inhibitor arc from an empty place still leads to a transition that fires.
    const ends = edge.kind === "inhibitor" ? [edge.target] : [edge.source, edge.target];
    const isInactive = ends.some((id) => inactive.has(id));
    return route ? [linked(drawEdge(edge, route), edge.range, isInactive)] : [];
  });
  const nodes = net.nodes.flatMap((node, index) => {
    const box = layout.nodes[index];
    return box ? [linked(drawNode(node, box), node.range, node.inactive)] : [];
  });
  return [...edges, ...nodes];
}

function drawNode(node: GraphNode, { x, y, width, height }: Box): SVGElement {
  const lines = linesOf(node);
  const top = y - ((lines.length - 1) * LINE_HEIGHT) / 2;
  const rx = node.kind === "place" ? height / 2 : 2;
  return svg(
    "g",
    { class: `node ${node.kind}`, tabindex: 0, role: "link", "aria-label": node.name },
    svg("title", {}, [node.name, ...node.details].join("\n")),
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx }),
    ...lines.map((text, index) =>
      svg("text", { x, y: top + index * LINE_HEIGHT, class: index ? "detail" : "name" }, text),
    ),
  );
}

function drawEdge(edge: GraphEdge, { points, label }: Layout["edges"][number]): SVGElement {
  return svg(
    "g",
    { class: `edge ${edge.kind}` },
    svg("title", {}, edge.label),
    svg("path", { d: curve(points) ?? "" }),
    svg("text", { ...label }, shortened(edge.label)),
  );
}

function svg(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, String(value));
  }
  element.append(...children);
  return element;
}
