// The token game. The server keeps no state: each request has all the steps so far.

import type { Constants, GamePosition, Play, Step, Trace } from "../src/protocol";
import { send } from "./page";

const STEP_MS = 400;
/** A long trace skips steps, so that it plays in a few seconds. */
const MOST_FRAMES = 20;
/** Each step sends all before it, so a random run must end. */
const LONGEST_RUN = 1000;

const answers = new Map<number, (position: GamePosition | string) => void>();
let requests = 0;

/** The position, or why there is none. */
function simulate(play: Play): Promise<GamePosition | string> {
  const id = ++requests;
  send({ type: "simulate", id, play });
  return new Promise((resolve) => answers.set(id, resolve));
}

export function receivePosition(id: number, position: GamePosition | string): void {
  answers.get(id)?.(position);
  answers.delete(id);
}

export class Game {
  position: GamePosition | undefined;
  /** Why a move failed. */
  failure: string | undefined;
  /** Those that were fired, and then those that "Next" fires. */
  steps: Step[] = [];
  /** The trace that the steps are. */
  trace: Trace | undefined;
  /** Those of the last trace, which may be of the net at another size. */
  constants: Constants | undefined;
  /** What plays by itself. */
  motion: { kind: "trace" | "random" } | undefined;
  /** Each move starts from where the one before it ended. */
  private settled = Promise.resolve();

  constructor(private readonly onChange: () => void) {}

  get fired(): number {
    return this.position?.steps.length ?? 0;
  }

  goTo(count: (fired: number) => number): Promise<void> {
    return this.move(() => ({ steps: this.steps.slice(0, Math.max(0, count(this.fired))) }));
  }

  /** Fires a step, or a random one, in place of those that lay ahead. */
  fire(step?: Step): Promise<void> {
    const random = step ? {} : { random: 1, seed: Math.floor(Math.random() * 2 ** 31) };
    const steps = (): Step[] => [...this.steps.slice(0, this.fired), ...(step ? [step] : [])];
    return this.move(() => ({ steps: steps(), ...random }), true);
  }

  /** The current position, with only those bindings of one transition that agree with `choose`. */
  narrowed(choose: Step): Promise<GamePosition | string> {
    return simulate({ steps: this.steps.slice(0, this.fired), choose, constants: this.constants });
  }

  async play(trace: Trace): Promise<void> {
    const steps = trace.trace ?? [];
    const stride = Math.ceil(steps.length / MOST_FRAMES);
    const start = (): Promise<void> =>
      this.move(() => {
        [this.trace, this.steps, this.constants] = [trace, steps, trace.constants];
        return { steps: [] };
      });
    const next = (): Promise<void> => this.goTo((fired) => fired + stride);
    await this.animate("trace", start, next, () => this.fired < steps.length);
  }

  async runAtRandom(): Promise<void> {
    const [end, next] = [this.fired + LONGEST_RUN, () => this.fire()];
    await this.animate("random", next, next, () => !this.position?.dead && this.fired < end);
  }

  pause(): void {
    this.motion = undefined;
    this.onChange();
  }

  private async animate(
    kind: "trace" | "random",
    start: () => Promise<void>,
    next: () => Promise<void>,
    goesOn: () => boolean,
  ): Promise<void> {
    const motion = { kind };
    this.motion = motion;
    await start();
    while (this.motion === motion && !this.failure && goesOn()) {
      await new Promise((resolve) => setTimeout(resolve, STEP_MS));
      if (this.motion === motion) {
        await next();
      }
    }
    if (this.motion === motion) {
      this.pause();
    }
  }

  private move(playOf: () => Play, isNew = false): Promise<void> {
    this.settled = this.settled.then(async () => {
      const position = await simulate({ ...playOf(), constants: this.constants });
      if (typeof position === "string") {
        this.failure = position;
      } else {
        if (isNew && position.steps.length > this.fired) {
          [this.trace, this.steps] = [undefined, position.steps];
        }
        [this.position, this.failure] = [position, position.refused?.message];
      }
      this.onChange();
    });
    return this.settled;
  }
}
