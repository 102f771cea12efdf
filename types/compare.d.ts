// What assets/core/compare.js adds to the interfaces of the other files.

interface Pool {
  // core/pools.js
  pools: {
    /** The user's pools, as the menu lists them. */
    listed(): StoredWork[];
    titleOf(work: Partial<WorkState>): string;
    whenSaved(work: StoredWork): string;
  };
}

interface WorkStorage {
  /** Has an open pool kept for good, even if it was never edited. */
  want(id: string): void;
}

interface StorageSlot {
  isWanted?: boolean;
}

interface StoreListeners {
  compare(settings: CompareSettings): void;
}

interface Channels {
  compare: CompareReply;
}

interface Selectors {
  "#compare-dialog": HTMLDialogElement;
  "#compare-print": HTMLButtonElement;
  "[data-compare]": Field<"compare">;
}

/** From layouts/top_bar/compare.py. */
interface CompareSettings {
  words: Texts<"copy" | "numbered_copy" | "duplicated" | "only_one" | "choose" | "more_terms">;
  most: number;
  longest_title: number;
}
