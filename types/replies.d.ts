// What the server answers on each channel. Each interface has a TypedDict of the same name in
// callbacks/replies.py, and a test compares their keys: keep them flat, with one key a line.
// `unknown` marks what the browser only holds and hands back.

interface ReplyHeader {
  channel?: string;
  serial?: number | null;
  error?: string;
  unanswered?: boolean;
}

interface PanelsReply {
  panels?: Panels;
}

interface EditReply {
  draft: Draft;
  applied: number;
  changed: boolean;
  notices: Notice[];
  held_back: Operation | null;
  reasons: Record<string, string>;
  members: CellSheet;
  matrix: MatrixSheet;
  plan: CellSheet;
  faults: JumpTarget[];
  repair: RepairOffer | null;
  panels: Panels;
}

interface TypingReply {
  over: boolean;
}

interface ResultsReply {
  more: boolean;
  drawn: boolean;
  checkpoint?: unknown;
  panels: Panels;
}

interface RepairReply {
  checkpoint?: unknown;
  panels: Panels;
}

interface OptimiseReply {
  panels: Panels;
  checkpoint: unknown;
  outlooks: unknown;
  pair: number[] | null;
  more: boolean;
}

interface OverTimeReply {
  more?: boolean;
  checkpoint?: unknown;
  script?: HistoryScript;
  panels: Panels;
}

interface OpenReply {
  op: Operation;
  fresh: boolean;
  notice: string;
  is_other_table?: boolean;
  panels?: Panels;
}

interface SaveReply {
  found?: unknown[];
  checkpoint?: unknown;
  total?: number;
  progress?: number;
  name?: string;
  type?: string;
  content?: string;
}

interface CompareReply {
  checkpoint?: unknown;
  panels: Panels;
}

interface DataReply {
  is_pool?: boolean;
  title?: string;
  table?: ClaimsTable;
  read?: ClaimsChoices;
  claims?: object;
  fit?: unknown;
  origin?: unknown;
  needs_claims?: boolean;
  file?: TextFile;
  panels?: Panels;
}

interface LearnReply {
  missing?: string;
  places?: number[];
  panels?: Panels;
}
