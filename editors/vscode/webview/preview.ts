// The preview's page: its toolbar, panning and zooming.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity } from "d3-zoom";

import { counted } from "../src/counts";
import type { FromPage, ToPage } from "../src/messages";
import type { Graph } from "../src/protocol";
import { draw } from "./draw";
import { type Layout, layOut } from "./layout";

/** A net with more nodes and arcs is slow to lay out, and is drawn only on request. */
const LARGEST_DRAWN = 1000;
const LARGEST_FITTED_SCALE = 1.3;
const ZOOM_STEP = 1.4;

const host = acquireVsCodeApi();
const canvas = select<Element, unknown>(element("canvas"));
const view = zoom().scaleExtent([0.02, 4]).clickDistance(4);

let drawn: { shape: string; layout: Layout; unfolded: boolean } | undefined;
/** Until the user pans or zooms, the drawing stays fitted to the panel. */
let isFitted = true;

function element(id: string): Element {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`The page has no #${id}.`);
  }
  return found;
}

function send(message: FromPage): void {
  host.postMessage(message);
}

function notify(...content: (Node | string)[]): void {
  element("notice").replaceChildren(...content);
  element("notice").toggleAttribute("hidden", content.length === 0);
}

function fit(): void {
  isFitted = true;
  const { width, height } = element("canvas").getBoundingClientRect();
  const net = drawn?.layout;
  if (net?.width && width && height) {
    const scale = Math.min(width / net.width, height / net.height, LARGEST_FITTED_SCALE);
    const [x, y] = [(width - net.width * scale) / 2, (height - net.height * scale) / 2];
    view.transform(canvas, zoomIdentity.translate(x, y).scale(scale));
  }
}

function updateToolbar(graph: Graph, unfolded: boolean): void {
  const places = graph.nodes.filter(({ kind }) => kind === "place").length;
  const counts = [counted(places, "place"), counted(graph.nodes.length - places, "transition")];
  element("summary").textContent = counts.join(", ");
  element("colored").setAttribute("aria-pressed", String(!unfolded));
  const button = element("unfolded");
  const isAvailable = unfolded || graph.canShowUnfolded;
  button.setAttribute("aria-pressed", String(unfolded));
  button.toggleAttribute("disabled", !isAvailable);
  button.setAttribute(
    "title",
    isAvailable ? "" : "The net has errors, or its unfolding is too large",
  );
}

function show(graph: Graph, unfolded: boolean, largest = LARGEST_DRAWN): void {
  updateToolbar(graph, unfolded);
  // Most edits only move the source ranges, and keep the layout.
  const shape = JSON.stringify(graph, (key, value: unknown) => (key === "range" ? null : value));
  if (shape !== drawn?.shape && graph.nodes.length + graph.edges.length > largest) {
    const button = document.createElement("button");
    button.textContent = "Draw it";
    button.addEventListener("click", () => {
      show(graph, unfolded, Infinity);
    });
    element("scene").replaceChildren();
    notify("This net is large, and laying it out may take long. ", button);
    return;
  }
  const layout = shape === drawn?.shape ? drawn.layout : layOut(graph);
  isFitted ||= unfolded !== drawn?.unfolded;
  drawn = { shape, layout, unfolded };
  const shapes = draw(graph, layout, (range) => {
    send({ type: "reveal", range });
  });
  element("scene").replaceChildren(...shapes);
  notify(...(shapes.length === 0 ? ["This net has no places or transitions."] : []));
  if (isFitted) {
    fit();
  }
}

function zoomBy(factor: number): void {
  isFitted = false;
  view.scaleBy(canvas, factor);
}

view.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<Element, unknown>) => {
  isFitted &&= !sourceEvent;
  element("scene").setAttribute("transform", transform.toString());
});
canvas.call(view).on("dblclick.zoom", null);
new ResizeObserver(() => {
  if (isFitted) {
    fit();
  }
}).observe(element("canvas"));

element("colored").addEventListener("click", send.bind(null, { type: "switch", unfolded: false }));
element("unfolded").addEventListener("click", send.bind(null, { type: "switch", unfolded: true }));
element("zoom-in").addEventListener("click", zoomBy.bind(null, ZOOM_STEP));
element("zoom-out").addEventListener("click", zoomBy.bind(null, 1 / ZOOM_STEP));
element("fit").addEventListener("click", fit);

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.type === "fail") {
    notify(data.message);
    return;
  }
  try {
    show(data.graph, data.unfolded);
  } catch (error) {
    notify(`This net cannot be drawn: ${String(error)}`);
  }
});
send({ type: "ready" });
