// Takes the README's screenshot. Needs what test/editor.mjs needs.
// Usage: node scripts/screenshot.mjs NET OUTPUT.png [THEME]
// It plays the net's first trace. docs/screenshot.png is examples/philosophers.cpnet without the guard of `take_left`.

import path from "node:path";

import { Editor } from "../test/editor.mjs";

const [net, output, theme = "Default Dark Modern"] = process.argv.slice(2);
const editor = new Editor(path.dirname(net));
try {
  const settings = {
    "workbench.colorTheme": theme,
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontSize": 13,
    "window.commandCenter": false,
    "window.title": "${activeEditorShort}",
  };
  await editor.start({ settings, view: { viewport: { width: 1360, height: 860 } } });
  await editor.open(path.basename(net));
  await editor.page.locator(".codelens-decoration a").first().waitFor();
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.command("Petri Net: Preview Net");
  await editor.webview.locator(".node").first().waitFor();
  await editor.page.keyboard.press("Control+S");
  await editor.status("nodes").waitFor();
  await editor.webview.getByRole("button", { name: "Play trace" }).first().click();
  await editor.webview.locator("#status", { hasText: /Step (\d+) of \1\b/ }).waitFor();
  await editor.page.screenshot({ path: output, animations: "disabled" });
} finally {
  await editor.stop();
}
