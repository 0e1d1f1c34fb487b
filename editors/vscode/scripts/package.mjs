// Builds cpnls.vsix with the server inside. It is for this platform, or for Windows when PROGRAM
// is a Windows program, or else for the TARGET of VS Code that is named, such as darwin-arm64.
// Usage: npm run package [-- --server PROGRAM] [--target TARGET] [--out FILE]

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

import { createVSIX } from "@vscode/vsce";
import esbuild from "esbuild";

const extension = path.join(import.meta.dirname, "..");
const repository = path.join(extension, "..", "..");
const dist = path.join(extension, "dist");

/** @returns {string} the program's path */
function buildServer() {
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--package=cpnls", "--message-format=json-render-diagnostics"],
    { cwd: repository, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"], maxBuffer: 1 << 28 },
  );
  const artifacts = messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  return artifacts.findLast((artifact) => artifact.executable).executable;
}

/** @returns {Promise<string[]>} the source files that went into the bundles */
async function bundle() {
  const common = {
    absWorkingDir: extension,
    outdir: dist,
    bundle: true,
    minify: true,
    metafile: true,
  };
  const results = await Promise.all([
    esbuild.build({
      ...common,
      entryPoints: { extension: "src/extension.ts", layout: "drawing/worker.ts" },
      loader: { ".css": "text", ".html": "text" },
      alias: { "@viz-js/viz": "./node_modules/@viz-js/viz/dist/viz.cjs" },
      platform: "node",
      target: "node20",
      external: ["vscode"],
    }),
    esbuild.build({
      ...common,
      entryPoints: ["webview/preview.ts", "webview/preview.css", "webview/report.css"],
      target: "es2022",
    }),
  ]);
  return results.flatMap((result) => Object.keys(result.metafile.inputs));
}

/**
 * Our licenses, then those of the bundled libraries.
 * @param {string[]} sources
 * @returns {string}
 */
function licenses(sources) {
  const libraries = sources.flatMap(
    (file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? [],
  );
  const folders = [["cpnls", repository]];
  for (const library of new Set(libraries)) {
    folders.push([library.replace(/.*node_modules\//, ""), path.join(extension, library)]);
  }
  const texts = folders.flatMap(([name, folder]) =>
    fs
      .readdirSync(folder)
      .filter((file) => /^licen[cs]e/i.test(file))
      .map((file) => `==== ${name}\n\n${fs.readFileSync(path.join(folder, file), "utf8")}`),
  );
  return [...texts, fs.readFileSync(path.join(import.meta.dirname, "notices.txt"))].join("\n");
}

/**
 * @param {string} program
 * @returns {string | undefined} the target that it runs on, if it is a Windows program
 */
function windowsTarget(program) {
  const bytes = fs.readFileSync(program);
  if (bytes.toString("latin1", 0, 2) !== "MZ") {
    return undefined;
  }
  const machine = bytes.readUInt16LE(bytes.readUInt32LE(0x3c) + 4);
  return machine === 0xaa64 ? "win32-arm64" : "win32-x64";
}

const text = { type: "string" };
const { values } = parseArgs({ options: { server: text, target: text, out: text } });
const server = values.server ?? buildServer();
const windows = windowsTarget(server);
const target = values.target ?? windows ?? `${process.platform}-${process.arch}`;
if (target.startsWith("win32") ? target !== windows : windows) {
  console.error(`${server} does not run on ${target}; give one that does with --server`);
  process.exit(2);
}

fs.rmSync(dist, { recursive: true, force: true });
const sources = await bundle();
fs.writeFileSync(path.join(dist, "LICENSES.txt"), licenses(sources));
fs.copyFileSync(server, path.join(dist, windows ? "cpnls.exe" : "cpnls"));
fs.copyFileSync(
  path.join(repository, "grammar", "textmate", "cpnet.tmLanguage.json"),
  path.join(dist, "cpnet.tmLanguage.json"),
);
await createVSIX({
  cwd: extension,
  packagePath: values.out ?? path.join(extension, "cpnls.vsix"),
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
