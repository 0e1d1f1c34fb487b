// How to unfold: the format, and behind one more choice all that the command line has flags for.

import * as vscode from "vscode";

import { answered, askQueries, negotiate } from "./ask";
import { asLabel } from "./escape";
import type { Target, UnfoldOptions } from "./protocol";
import type { Server } from "./server";

const FORMATS = [
  { label: "PNML", format: "pnml" },
  { label: "Tina", format: "net" },
  { label: "LoLA", format: "lola" },
  { label: "Graphviz DOT", format: "dot" },
];

const OPTIONS = [
  ["approximation", "Color approximation", "leaves out colors that are never reached"],
  ["folding", "Folding", "leaves out places that never change"],
  ["quotient", "Color quotient", "merges colors that behave alike"],
  ["keep", "Keep the colors of some places…", "a P/T place for each color"],
  ["names", "Name nodes by their colors", "as in cell_2_3"],
  ["map", "Write the map", "from each P/T node to its colors"],
  ["propertiesOut", "Write the properties", "as queries of the Model Checking Contest"],
  ["slice", "Slice", "keeps only what the properties or queries need"],
  ["reached", "Only what is reached", "explores all markings first"],
  ["properties", "Take only some properties…", ""],
  ["queries", "Translate the queries of a file…", ""],
  ["skeleton", "Skeleton", "forgets all colors, which may add behavior"],
] as const;

type Option = (typeof OPTIONS)[number][0];

export async function askHowToUnfold(
  server: Server,
  target: Target,
): Promise<UnfoldOptions & { format: string }> {
  const preferred = vscode.workspace.getConfiguration("cpnls").get("unfold.format");
  const formats = FORMATS.map((choice) => ({ ...choice, description: `.${choice.format}` }));
  formats.sort((a, b) => Number(b.format === preferred) - Number(a.format === preferred));
  const description = "reductions, names, kept places, the map, properties";
  const more = { label: "Options…", description, format: "" };
  const title = "Output format";
  const first = answered(await vscode.window.showQuickPick([...formats, more], { title }));
  if (first !== more) {
    return { format: first.format };
  }
  const options = await askOptions(server, target);
  const { format } = answered(await vscode.window.showQuickPick(formats, { title }));
  return { ...options, format };
}

/** A code lens has already made some of the choices. */
async function askOptions(server: Server, target: Target & UnfoldOptions): Promise<UnfoldOptions> {
  const graph = await negotiate(target, () =>
    server.execute("cpnls.preview", { uri: target.uri, net: target.net, unfolded: false }),
  );
  const places = graph.nodes.filter(({ type }) => type).map(({ id }) => id);
  const properties = server.findings.properties(target).map(({ name }) => name);
  const names = vscode.workspace.getConfiguration("cpnls").get("unfold.names");
  const usual = ["approximation", "folding", "quotient", names === "colors" && "names"];
  usual.push(target.slice === true && "slice", target.propertiesOut === true && "propertiesOut");
  const choices = OPTIONS.filter(
    ([id]) =>
      (id !== "keep" || places.length > 0) && (id !== "properties" || properties.length > 1),
  ).map(([id, label, description]) => ({ id, label, description, picked: usual.includes(id) }));
  const picked = answered(
    await vscode.window.showQuickPick(choices, { title: "How to unfold", canPickMany: true }),
  );
  const has = (option: Option): boolean => picked.some(({ id }) => id === option);
  return {
    approximation: has("approximation"),
    folding: has("folding"),
    quotient: has("quotient"),
    skeleton: has("skeleton"),
    slice: has("slice"),
    reached: has("reached") || undefined,
    names: has("names") ? "colors" : "numbers",
    map: has("map") || undefined,
    propertiesOut: has("propertiesOut") || undefined,
    keep: has("keep") ? await askSome("Places that keep their colors", places) : undefined,
    properties: has("properties") ? await askSome("Properties", properties) : target.properties,
    queries: has("queries") ? await askQueries(target) : undefined,
  };
}

export async function askSome(title: string, names: string[]): Promise<string[]> {
  const choices = names.map((name) => ({ name, label: asLabel(name) }));
  const picked = await vscode.window.showQuickPick(choices, { title, canPickMany: true });
  return answered(picked).map(({ name }) => name);
}
