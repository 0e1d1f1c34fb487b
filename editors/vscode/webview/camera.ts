// Panning and zooming.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";

import { type Box, type Point, enclosing } from "../drawing/geometry";
import { nameInOverview } from "../drawing/overview";
import type { Layout } from "../drawing/sketch";
import { element, onClick } from "./page";

const LARGEST_FITTED_SCALE = 1.3;
/** Below this scale the small texts cannot be read, and give way to larger names. */
const OVERVIEW_SCALE = 0.6;
const ZOOM_STEP = 1.4;

const canvas = select<Element, unknown>(element("canvas"));
const view = zoom().scaleExtent([0.01, 4]).clickDistance(4);

let layout: Layout | null = null;
/** Until the user pans or zooms, the drawing stays fitted to the panel. */
let isFitted = true;

export function frame(next: Layout | null, fitsAnew: boolean): void {
  layout = next;
  isFitted ||= fitsAnew;
  if (isFitted) {
    fit();
  }
}

/** Pans to a point of the drawing, if it is out of view. */
export function bringIntoView({ x, y }: Point): void {
  const { width, height } = element("canvas").getBoundingClientRect();
  const [left, top] = zoomTransform(element("canvas")).apply([x, y]);
  if (!isFitted && (left < 0 || left > width || top < 0 || top > height)) {
    view.translateTo(canvas, x, y);
  }
}

export function showsDetails(): boolean {
  return layout !== null && zoomTransform(element("canvas")).k >= OVERVIEW_SCALE;
}

function fit(): void {
  isFitted = true;
  const { width, height } = element("canvas").getBoundingClientRect();
  if (!layout || !width || !height) {
    return;
  }
  const scaleOf = (box: Box): number =>
    Math.min(width / box.width, height / box.height, LARGEST_FITTED_SCALE);
  let box = layout.bounds;
  if (scaleOf(box) < OVERVIEW_SCALE) {
    const growth = growthAt(scaleOf(box));
    box = enclosing([box, ...layout.overview.map((name) => nameInOverview(name, growth))]);
  }
  const centered = zoomIdentity.translate(width / 2, height / 2).scale(scaleOf(box));
  view.transform(canvas, centered.translate(-box.x, -box.y));
}

/** What keeps a name at a size that can be read. */
function growthAt(scale: number): number {
  return 0.85 / scale;
}

function zoomBy(factor: number): void {
  isFitted = false;
  view.scaleBy(canvas, factor);
}

view.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<Element, unknown>) => {
  isFitted &&= !sourceEvent;
  const scene = element("scene");
  scene.setAttribute("transform", transform.toString());
  scene.classList.toggle("overview", transform.k < OVERVIEW_SCALE);
  scene.style.setProperty("--growth", String(growthAt(transform.k)));
});
canvas.call(view).on("dblclick.zoom", null);
new ResizeObserver(() => {
  frame(layout, false);
}).observe(element("canvas"));
onClick("zoom-in", zoomBy.bind(null, ZOOM_STEP));
onClick("zoom-out", zoomBy.bind(null, 1 / ZOOM_STEP));
onClick("fit", fit);
