// The plain data that the server and the scripts share, as far as the scripts look into it.

/** An element as layouts/components/markup.py writes it, or a text. */
type Markup = string | MarkupElement;
type MarkupElement = [tag: string, attributes: Attributes, ...children: Markup[]];
interface Attributes {
  key?: string;
  /** `true` stands for the figure that is already drawn. */
  figure?: Figure | true;
  [name: string]: unknown;
}
/** The children of some elements, by id. */
type Panels = Record<string, Markup[]>;

interface Notice {
  text: string;
  bad: boolean;
}

/** See pool_model/editing/draft.py. */
interface Draft {
  draft_version: number;
  scenario: {
    title?: string;
    plan?: object;
    members: { name: string }[];
    rules: { matrix?: number[][] }[];
  };
  entries: Record<string, string>;
  rule: number;
  theory?: boolean;
  dues_by?: string;
  filled?: string[];
}

/** An edit. See pool_model/editing/operations.py. */
interface Operation {
  op: string;
  key?: string;
  text?: string;
  [field: string]: unknown;
}

/** A draft, and the edits that the server has yet to apply to it. */
interface WorkState {
  id: string;
  draft: Draft | null;
  ops: Operation[];
  edited: boolean;
}

/** Work as the browser stores it. This is a released format. */
interface StoredWork extends Partial<WorkState> {
  version: number;
  id: string;
  saved: number;
  /** The `saved` of the record that this one was made from. */
  after?: number;
  /** The fingerprint of the scenario that was last saved to a file, or opened from one. */
  filed?: string;
  /** It found no room among the kept pools. */
  ahead?: boolean;
}

// The Design tab

type Place = [row: number, column: number];
type SheetName = "members" | "matrix";

interface DialogRequest {
  kind?: string;
  [field: string]: unknown;
}

/** Only a cell with a `key` can be typed in. One with a `dialog` or an `op` is a button. */
interface Cell {
  content?: Markup[];
  text?: string;
  /** The period that a rate is for. */
  per?: string;
  key?: string;
  classes?: string[];
  tip?: string;
  dialog?: DialogRequest;
  op?: Operation;
}

interface CellSheet {
  columns: GridColumn[];
  rows: Cell[][];
  rowHeight: number;
}

/** See layouts/tabs/design/matrix.py. */
interface MatrixSheet {
  is_needed: boolean;
  columns: GridColumn[];
  look: "roomy" | "tight" | "large";
  rowHeight: number;
  margins: Cell[][];
  footer: Cell[];
  shares: number[][] | null;
  room: number[];
  claims: number[];
  flags: string[];
  classes: string[][];
}

type JumpTarget =
  | { dialog: DialogRequest }
  | { key: string; go?: Record<string, string>; rule?: number }
  | { sheet: SheetName; at: Place; rule?: number };

interface RepairOffer {
  automatic: boolean;
  nodes: Markup[];
}

// The Over time tab

interface HistoryScript {
  horizon: number;
  times: number[];
  lines: string[];
  start: string;
  end: string;
}

interface TimeOptions {
  draft?: Draft;
  chosen: string[];
  seed: string;
  histories: number;
  focus?: string;
}

// The Data tab

/** With no `content`, the server opens its made-up claims. */
interface ClaimsFile {
  name?: string;
  content?: string;
  sheet?: string;
  encoding?: string;
  header?: string;
  as_claims?: boolean;
}

interface ClaimsTable {
  columns: Record<number, unknown>;
}

interface ClaimsChoices {
  columns: Record<string, number | "">;
  across: Record<number, boolean>;
  preview: string[][];
  /** The roles whose columns the user chose. */
  named?: string[];
  /** Whether the other roles must be found again, which takes every column. */
  reconsider?: boolean;
  answers?: Record<string, string>;
  [choice: string]: unknown;
}

interface TextFile {
  name: string;
  text: string;
}

// The Stores of words and settings

type Texts<Name extends string> = Record<Name, string>;

/** From layouts/page.py. */
interface PageWords
  extends Texts<
    | "untitled"
    | "page_title"
    | "close"
    | "forget"
    | "confirm_forget"
    | "failed"
    | "too_large"
    | "not_kept"
    | "in_no_file"
    | "switching"
    | "not_made"
    | "out_of_date"
    | "copied"
    | "rearranging"
    | "ceiling"
    | "pinned"
    | "chart_file"
    | "scroll_sideways"
    | "claim_from"
    | "working"
    | "first_example"
  > {
  numbers: { decimal: "." | "," } & Texts<"group" | "before_percent" | "after_percent">;
  chart: object;
}

/** From layouts/top_bar/files.py. */
interface FileSettings {
  words: Texts<
    | "too_large"
    | "unreadable"
    | "unchanged"
    | "unsettled"
    | "made_up"
    | "copied"
    | "copy_by_hand"
    | "opening"
    | "saving"
  >;
  kinds: string;
  largest: number;
}

/** From layouts/tabs/data/__init__.py. */
interface DataWords
  extends Texts<
    | "too_large"
    | "unreadable"
    | "too_many_lines"
    | "kept"
    | "cleared"
    | "choose_two"
    | "pasted"
    | "open"
    | "read"
    | "view"
    | "use"
    | "download"
  > {
  most_bytes: number;
  paste_box: Markup[];
}
