// Which way is down in an automatic layout.

import { type Sketch, entry } from "./sketch";

/**
 * For each node, the round in which tokens could first get there if they had no colors. Arcs to a
 * later round point down, so tokens start at the top and each cycle is cut where it closes.
 */
export function roundsOf({ nodes, edges }: Sketch): number[] {
  const rounds = nodes.map(({ isMarked }) => (isMarked ? 0 : Infinity));
  let waiting = nodes.flatMap(({ isRound }, index) => {
    const inputs = edges.filter(({ target, isNeeded }) => target === index && isNeeded);
    const outputs = edges.filter(({ source }) => source === index);
    return isRound ? [] : [{ index, inputs, outputs }];
  });
  const reach = (node: number, round: number): void => {
    rounds[node] = Math.min(entry(rounds, node), round);
  };
  for (let round = 1; waiting.length > 0; round += 2) {
    const lacks = waiting.map(({ inputs }) => {
      const lacking = inputs.filter(({ source }) => entry(rounds, source) > round);
      return lacking.length / (inputs.length || 1);
    });
    // Where the tokens do not get on, the transition that lacks least fires all the same.
    const least = Math.min(...lacks);
    const fired = waiting.filter((_, at) => (least ? at === lacks.indexOf(least) : !lacks[at]));
    for (const { index, inputs, outputs } of fired) {
      reach(index, round);
      inputs.forEach(({ source }) => {
        reach(source, round - 1);
      });
      outputs.forEach(({ target }) => {
        reach(target, round + 1);
      });
    }
    waiting = waiting.filter((transition) => !fired.includes(transition));
  }
  return rounds;
}
