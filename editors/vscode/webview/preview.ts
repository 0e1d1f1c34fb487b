// The preview's page: its state, and what each message and click does to it.

import type { Scene, ToPage, View } from "../src/messages";
import type { Position, Trace } from "../src/protocol";
import { chooseBinding, closeBindings } from "./bindings";
import { frame } from "./camera";
import { Game, receivePosition } from "./game";
import { contentsOf, draw, markCursor, partAt } from "./net";
import { button, element, hasChanged, onClick, send } from "./page";
import { notify, showFindings, showGame, showToolbar } from "./panels";

let scene: Scene | undefined;
let game: Game | undefined;
let cursor: Position | null = null;

function render(): void {
  showGame(game);
  if (scene) {
    showToolbar(scene, game !== undefined);
    draw(scene, scene.view.unfolded ? undefined : game?.position);
    markCursor(scene, cursor, false);
  }
}

function show(next: Scene): void {
  const isOtherView =
    next.view.unfolded !== scene?.view.unfolded || next.view.pinned !== scene.view.pinned;
  scene = next;
  if (!next.layout) {
    notify(
      "This net is large, and laying it out may take long. ",
      button("Draw it", () => {
        changeView({ large: true });
      }),
    );
  } else {
    notify(...(next.graph.nodes.length === 0 ? ["This net has no places or transitions."] : []));
  }
  showFindings(next.findings, play);
  render();
  frame(next.layout, isOtherView);
  // After an edit or a new constant, the game goes as far along its steps as the net now allows.
  if (hasChanged("game", [next.version, next.graph])) {
    closeBindings();
    void game?.goTo((fired) => fired);
  }
}

function changeView(change: Partial<View>): void {
  send({ type: "view", change });
}

function play(trace: Trace | null): void {
  if (scene?.view.unfolded) {
    changeView({ unfolded: false });
  }
  game ??= new Game(render);
  void (trace ? game.play(trace) : game.goTo((fired) => fired));
}

function stopPlaying(): void {
  game?.pause();
  game = undefined;
  render();
}

function exportDrawing(): void {
  send({ type: "export", contents: game?.position ? contentsOf(game.position) : null });
}

/** A click fires a transition that is enabled, and otherwise goes to the source. */
function activate(event: MouseEvent | KeyboardEvent): void {
  const part = scene && partAt(scene, event.target);
  if (!part) {
    return;
  }
  const state = game?.position?.transitions.find(({ name }) => "id" in part && name === part.id);
  const wantsSource = event.ctrlKey || event.metaKey || event.altKey;
  if (game && state && state.enabled !== false && !wantsSource) {
    const { right, top } = (event.target as Element).getBoundingClientRect();
    game.pause();
    chooseBinding(game, state, event instanceof MouseEvent ? event : { x: right, y: top });
  } else {
    send({ type: "reveal", range: part.range });
  }
}

element("scene").addEventListener("click", activate);
element("scene").addEventListener("keydown", (event) => {
  if (event.key === "Enter") {
    // Or the same key would press the first binding.
    event.preventDefault();
    activate(event);
  }
});
onClick("colored", changeView.bind(null, { unfolded: false }));
onClick("unfolded", () => {
  stopPlaying();
  changeView({ unfolded: true });
});
onClick("automatic", () => {
  changeView({ pinned: !scene?.view.pinned });
});
onClick("export", exportDrawing);
onClick("play", () => {
  (game ? stopPlaying : play)(null);
});

const MOVES: Record<string, (game: Game, wasRunning: boolean) => unknown> = {
  reset: (game) => game.goTo(() => 0),
  back: (game) => game.goTo((fired) => fired - 1),
  next: (game) => game.goTo((fired) => fired + 1),
  "random-step": (game) => game.fire(),
  "random-run": (game, wasRunning) => wasRunning || game.runAtRandom(),
};
for (const [id, move] of Object.entries(MOVES)) {
  onClick(id, () => {
    const wasRunning = game?.motion?.kind === "random";
    game?.pause();
    return game && move(game, wasRunning);
  });
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  switch (data.type) {
    case "draw":
      show(data);
      break;
    case "notice":
      notify(data.message);
      break;
    case "cursor":
      cursor = data.position;
      if (scene) {
        markCursor(scene, cursor, true);
      }
      break;
    case "play":
      play(data.trace);
      break;
    case "export":
      exportDrawing();
      break;
    case "position":
      receivePosition(data.id, data.position);
  }
});
send({ type: "ready" });
