// Finds room for texts among nodes that do not move.

import {
  type Box,
  type Point,
  type Size,
  along,
  crosses,
  enclosing,
  lengthOf,
  overlap,
  padded,
} from "./geometry";

/** A place for a box. One with a `trouble` of 1 is as bad as one that a line crosses. */
type Candidate = Box & { trouble: number };

/** How much farther each round of candidates lies. */
const STEP = 12;

export class Room {
  /** The sum over the boxes that were placed. */
  trouble = 0;
  private readonly lines: { line: Point[]; bounds: Box }[];

  /** A new box keeps `margin` away from those that are `taken`, and off `lines` if it can. */
  constructor(
    private readonly taken: Box[],
    lines: Point[][],
    private readonly margin: number,
  ) {
    this.lines = lines.map((line) => ({ line, bounds: enclosing(line) }));
  }

  /** Beside a node: best on its right, and then on another side or at a corner. */
  beside(shape: Box, size: Size): Box {
    const sides = [0, 4, 6, 2, 7, 1, 5, 3].map((eighth) => (eighth * Math.PI) / 4);
    return this.best((round) =>
      sides.map((angle, rank) => {
        const gap = this.margin + 1 + round * STEP;
        const x = shape.x + Math.round(Math.cos(angle)) * ((shape.width + size.width) / 2 + gap);
        const y = shape.y + Math.round(Math.sin(angle)) * ((shape.height + size.height) / 2 + gap);
        return { ...size, x, y, trouble: rank * 0.02 + (rank < 4 ? 0 : 0.3) + round * 0.5 };
      }),
    );
  }

  /** On either side of an arc, best at its middle. */
  alongside(route: Point[], size: Size): Box {
    const length = lengthOf(route);
    const stops = [0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5].map((step) => step * 0.08);
    return this.best((round) =>
      stops.flatMap((stop) => {
        const { point, direction } = along(route, (0.5 + stop) * length);
        const reach = Math.abs(direction.y) * size.width + Math.abs(direction.x) * size.height;
        return [1, -1].map((side) => {
          const away = side * (reach / 2 + 3 + round * STEP);
          const [x, y] = [point.x + direction.y * away, point.y - direction.x * away];
          const isOnOwnArc = crosses(route, { ...size, x, y });
          return {
            ...size,
            x,
            y,
            trouble: isOnOwnArc ? Infinity : Math.abs(stop) / 4 + round * 0.6,
          };
        });
      }),
    );
  }

  /** At the nearest point to `wanted` that is free. */
  near(wanted: Box): Box {
    return this.best((round) =>
      Array.from({ length: round ? 12 : 1 }, (_, twelfth) => {
        const angle = (twelfth * Math.PI) / 6;
        const [dx, dy] = [Math.cos(angle) * round * STEP, Math.sin(angle) * round * STEP];
        return { ...wanted, x: wanted.x + dx, y: wanted.y + dy, trouble: round * 0.2 };
      }),
    );
  }

  /** Each round lies farther out than the one before, so one of them has a free candidate. */
  private best(candidatesOf: (round: number) => Candidate[]): Box {
    let best: Candidate | undefined;
    for (let round = 0; ; round++) {
      const candidates = candidatesOf(round);
      if (best && candidates.every(({ trouble }) => trouble >= (best?.trouble ?? 0))) {
        const { trouble, ...box } = best;
        this.trouble += trouble;
        this.taken.push(box);
        return box;
      }
      for (const candidate of candidates) {
        const trouble =
          candidate.trouble < (best?.trouble ?? Infinity) ? this.rate(candidate) : NaN;
        if (trouble < (best?.trouble ?? Infinity)) {
          best = { ...candidate, trouble };
        }
      }
    }
  }

  private rate(candidate: Candidate): number {
    const [spaced, close] = [padded(candidate, this.margin), padded(candidate, 2)];
    if (this.taken.some((box) => overlap(box, spaced))) {
      return Infinity;
    }
    const isCrossed = this.lines.some(
      ({ line, bounds }) => overlap(bounds, close) && crosses(line, close),
    );
    return candidate.trouble + Number(isCrossed);
  }
}
