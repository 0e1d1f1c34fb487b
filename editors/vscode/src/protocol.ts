// What the server adds to the Language Server Protocol; see docs/protocol.md.

export interface Target {
  uri: string;
  /** The net's id, in a PNML file with several. */
  net?: string;
}

/** Counts are decimal strings, since they pass 2^53. */
export interface NetSize {
  places: string;
  transitions: string;
  /** False for an upper bound. */
  exact: boolean;
}

export interface SizeReport {
  naive: NetSize;
  approximation: NetSize;
  quotient: NetSize;
  full: NetSize;
  places: Record<string, { colors: string; reachable: string; classes: string }>;
  transitions: Record<string, { bindings: string; live: string; unfolded: string }>;
}

export interface SizeNotification extends Target {
  size: SizeReport;
}

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface GraphNode {
  id: string;
  kind: "place" | "transition";
  name: string;
  details: string[];
  /** A dead transition or an empty place. */
  inactive: boolean;
  range: Range;
}

export interface GraphEdge {
  source: string;
  target: string;
  kind: "arc" | "read" | "inhibitor";
  label: string;
  range: Range;
}

export interface Graph {
  name: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
  canShowUnfolded: boolean;
}

export interface Output extends Target {
  output?: string;
  overwrite?: boolean;
}

type Count = string | number;

export interface Commands {
  "cpnls.size": { argument: Target; result: SizeReport };
  "cpnls.convert": { argument: Output; result: { uri: string } };
  "cpnls.preview": { argument: Target & { unfolded: boolean }; result: Graph };
  "cpnls.unfold": {
    argument: Output & { format: string; force: boolean };
    result: { uri: string; places: Count; transitions: Count; arcs: Count };
  };
}

/** The `data` of the error with which the server declines a command. */
export interface Refusal {
  reason?: string;
  nets?: string[];
}
