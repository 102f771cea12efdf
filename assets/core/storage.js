// Keeps work in the browser: the open pool for each tab, and every edited pool for good.
// Nothing is ever dropped to make room. docs/reference/formats.md gives the format.
(() => {
  const OPEN = "pool-designer:open";
  const KEPT = "pool-designer:pool:";
  // For each pool of this tab: the id it is kept under, and what this tab last wrote there.
  /** @type {Map<string, {id: string, saved: number, content?: string}>} */
  const slots = pool.carried("slots", () => slots) ?? new Map();
  /** @type {WorkState | null} */
  let latestState = null;
  let warned = false;

  const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
  /** @param {Partial<WorkState>} state */
  const content = ({ draft, ops }) => JSON.stringify({ draft, ops });

  /** @param {"localStorage" | "sessionStorage"} place @param {string} key */
  function read(place, key) {
    try {
      /** @type {StoredWork | null} */
      const record = JSON.parse(window[place].getItem(key) ?? "null");
      return record?.version && typeof record.id === "string" ? record : null;
    } catch {
      return null;
    }
  }

  function all() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEPT));
      const records = keys.flatMap((key) => read("localStorage", key) ?? []);
      return records.sort((a, b) => b.saved - a.saved);
    } catch {
      return [];
    }
  }

  /** @param {StoredWork} record */
  function opened({ id, saved, draft = null, ops = [], edited }) {
    // With a full storage, this tab's copy can be ahead of the kept one, or the only one.
    const kept = read("localStorage", KEPT + id);
    const isOurs = !kept || kept.saved === saved;
    slots.set(id, { id, saved, content: content(isOurs ? (kept ?? {}) : { draft, ops }) });
    return { id, draft, ops, edited: Boolean(edited) };
  }

  /** @param {WorkState} state */
  function keep(state) {
    latestState = state;
    const slot = slots.get(state.id) ?? { id: state.id, saved: 0 };
    slots.set(state.id, slot);
    const text = content(state);
    // A large draft is slow to write as JSON, so the one text serves every record.
    const record = () => {
      const [version, edited] = [state.draft?.draft_version ?? 1, state.edited];
      const head = JSON.stringify({ version, id: slot.id, saved: slot.saved, edited });
      return `${head.slice(0, -1)},${text.slice(1)}`;
    };
    try {
      if ((state.edited || slot.saved) && text !== slot.content) {
        // If another tab has changed this pool since, each goes on with its own copy.
        const there = read("localStorage", KEPT + slot.id);
        if (there && there.saved !== slot.saved) slot.id = newId();
        const before = slot.saved;
        slot.saved = Math.max(Date.now(), before + 1);
        try {
          localStorage.setItem(KEPT + slot.id, record());
          slot.content = text;
          warned = false;
        } catch (error) {
          slot.saved = before;
          throw error;
        } finally {
          sessionStorage.setItem(OPEN, record());
        }
      } else sessionStorage.setItem(OPEN, record());
    } catch {
      if (!warned) pool.notify(pool.words.storage_full, true);
      warned = true;
    }
  }

  pool.storage = {
    newId,
    keep,
    all,
    opened,
    keptId: (id) => slots.get(id)?.id,
    forget(id) {
      localStorage.removeItem(KEPT + id);
      if (warned && latestState) keep(latestState);
    },
    latest() {
      const record = read("sessionStorage", OPEN) ?? all()[0];
      return record && opened(record);
    },
  };
})();
