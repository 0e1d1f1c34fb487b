// In a drawing that is too small for details, names grow into the room that the details had.

import { type Box, overlap, padded } from "./geometry";
import { type Arrangement, type Layout, type Sketch, entry } from "./sketch";
import { LINE_HEIGHT } from "./text";

const GROWTHS = [1.25, 1.5, 1.8, 2.2, 2.6, 3, 3.5, 4];

export function overviewOf(sketch: Sketch, { nodes }: Arrangement): Layout["overview"] {
  const names = nodes.map(({ shape, caption }, index) => {
    const size = { width: entry(sketch.nodes, index).nameWidth, height: LINE_HEIGHT };
    // A name grows away from its node, from the nearest point of the caption.
    const nearest = (axis: "x" | "y", extent: "width" | "height"): [number, number] => {
      const gap = caption[axis] - shape[axis];
      const side = Math.abs(gap) > caption[extent] / 2 ? Math.sign(gap) : 0;
      const anchor = caption[axis] - (side * caption[extent]) / 2;
      return [anchor, anchor + (side * size[extent]) / 2];
    };
    const [[left, x], [top, y]] = [nearest("x", "width"), nearest("y", "height")];
    return { anchor: { x: left, y: top }, box: { x, y, ...size }, growth: 1 };
  });
  const taken = names.map(({ box }) => box);
  for (const growth of GROWTHS) {
    names.forEach((name, index) => {
      const box = nameInOverview({ ...name, growth }, growth);
      const spaced = padded(box, 2);
      const isBlocked =
        nodes.some(({ shape }) => overlap(shape, spaced)) ||
        taken.some((other, owner) => owner !== index && overlap(other, spaced));
      if (!isBlocked) {
        [name.growth, taken[index]] = [growth, box];
      }
    });
  }
  return names;
}

/** Where a name stands when it has grown as far as is `wanted`, or as it has room. */
export function nameInOverview(name: Layout["overview"][number], wanted: number): Box {
  const [{ anchor, box }, growth] = [name, Math.min(name.growth, wanted)];
  return {
    x: anchor.x + (box.x - anchor.x) * growth,
    y: anchor.y + (box.y - anchor.y) * growth,
    width: box.width * growth,
    height: box.height * growth,
  };
}
