// Points, boxes and lines, with `y` growing downwards.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its center. */
export type Box = Point & Size;

export function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

/** The point that lies `length` from `from`, in the direction of `to`. */
export function toward(from: Point, to: Point, length: number): Point {
  const share = length / (distance(from, to) || 1);
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

export function segments(line: Point[]): [Point, Point][] {
  return line.slice(1).map((end, index) => [line[index] ?? end, end]);
}

export function lengthOf(line: Point[]): number {
  return segments(line).reduce((sum, [start, end]) => sum + distance(start, end), 0);
}

/** The point that lies `length` along a line, and the direction of the line there. */
export function along(line: Point[], length: number): { point: Point; direction: Point } {
  let found = { point: line[0] ?? { x: 0, y: 0 }, direction: { x: 1, y: 0 } };
  for (const [start, end] of segments(line)) {
    const own = distance(start, end);
    if (own > 0 && length >= 0) {
      const direction = { x: (end.x - start.x) / own, y: (end.y - start.y) / own };
      found = { point: toward(start, end, Math.min(length, own)), direction };
    }
    length -= own;
  }
  return found;
}

export function padded(box: Box, margin: number): Box {
  return { ...box, width: box.width + 2 * margin, height: box.height + 2 * margin };
}

export function overlap(a: Box, b: Box): boolean {
  return (
    2 * Math.abs(a.x - b.x) < a.width + b.width && 2 * Math.abs(a.y - b.y) < a.height + b.height
  );
}

export function enclosing(parts: (Point & Partial<Size>)[]): Box {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of parts) {
    [left, right] = [Math.min(left, x - width / 2), Math.max(right, x + width / 2)];
    [top, bottom] = [Math.min(top, y - height / 2), Math.max(bottom, y + height / 2)];
  }
  return parts.length === 0
    ? { x: 0, y: 0, width: 0, height: 0 }
    : { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left, height: bottom - top };
}

export function crosses(line: Point[], box: Box): boolean {
  return line.some((end, index) => {
    const start = line[index - 1] ?? end;
    const [dx, dy] = [end.x - start.x, end.y - start.y];
    const [x, y] = [(start.x + end.x) / 2 - box.x, (start.y + end.y) / 2 - box.y];
    // They meet unless an axis, or the segment's normal, separates them.
    return (
      2 * Math.abs(x) < Math.abs(dx) + box.width &&
      2 * Math.abs(y) < Math.abs(dy) + box.height &&
      2 * Math.abs(x * dy - y * dx) <= box.width * Math.abs(dy) + box.height * Math.abs(dx)
    );
  });
}

/** Where the line from the center of a circle or a box to `point` leaves it. */
export function border(shape: Box, isRound: boolean, point: Point): Point {
  const [dx, dy] = [Math.abs(point.x - shape.x), Math.abs(point.y - shape.y)];
  const share = Math.min(shape.width / 2 / dx, shape.height / 2 / dy);
  return toward(shape, point, isRound ? shape.width / 2 : share * Math.hypot(dx, dy));
}
