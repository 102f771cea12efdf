// Review a year: see assets/tabs/over_time/review.js. These join the interfaces of the same names.

/** As `_ReviewChoices` in callbacks/tabs/review.py. The script reads only these two. */
interface ReviewChoices {
  members?: Record<string, string>;
  next?: Record<string, string | boolean>;
  [choice: string]: unknown;
}

interface TimeOptions {
  claims?: { names: string[] } | null;
  review?: ReviewChoices;
  traced?: string | null;
}

interface Pool {
  overTime: { options: TimeOptions; change(values: Partial<TimeOptions>): void };
}

interface PoolEvents {
  /** How far the Data tab's script has got with a file of claims. */
  "claims-reader": { name: string; progress: string; error: string; questions: Markup[] };
  "review-shown": undefined;
}

interface Channels {
  statement: SaveReply;
}

interface Selectors {
  "#statement-dialog": HTMLDialogElement;
  "[data-review]": WithData<"review">;
  "[data-review-day]": Field<"reviewDay">;
  "[data-review-name]": Field<"reviewName">;
  "[data-review-next]": Field<"reviewNext">;
  "[data-statement]": WithData<"statement">;
}
