// Keeps work in the browser: the open pool for each tab, and every edited pool for good.
// Nothing is ever dropped to make room. docs/reference/formats.md gives the format.
(() => {
  const OPEN = "pool-designer:open";
  const KEPT = "pool-designer:pool:";
  /** @type {Map<string, StorageSlot>} For each pool of this tab, by the id of its states. */
  const slots = pool.carried("slots", () => slots) ?? new Map();
  /** @type {WorkState | null} */
  let latestState = null;

  const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
  /** @param {Partial<WorkState>} state */
  const content = ({ draft, ops }) => JSON.stringify({ draft, ops });

  /** @param {string} id */
  function slotOf(id) {
    const slot = slots.get(id) ?? { id, saved: 0 };
    slots.set(id, slot);
    return slot;
  }

  /** Two FNV-like hashes of what a file holds of a draft. @param {Draft} draft */
  function fingerprint({ scenario }) {
    const text = JSON.stringify(scenario ?? null);
    let [a, b] = [0x811c9dc5, text.length];
    for (let at = 0; at < text.length; at++) {
      a = Math.imul(a ^ text.charCodeAt(at), 0x01000193);
      b = Math.imul(b ^ (b >>> 15) ^ text.charCodeAt(at), 0x5bd1e995);
    }
    return `${a >>> 0}-${b >>> 0}`;
  }

  /** No file holds an unanswered edit or an unusable entry. @param {Partial<StoredWork>} work */
  function isInFile({ draft, ops, filed }) {
    if (!filed || !draft || ops?.length || Object.keys(draft.entries ?? {}).length) return false;
    return fingerprint(draft) === filed;
  }

  /** @param {() => string | null} text It may throw, as where storage is blocked. */
  function parsed(text) {
    try {
      /** @type {StoredWork | null} */
      const record = JSON.parse(text() ?? "null");
      return record?.version && typeof record.id === "string" ? record : null;
    } catch {
      return null;
    }
  }

  /** @param {"localStorage" | "sessionStorage"} place @param {string} key */
  const read = (place, key) => parsed(() => window[place].getItem(key));

  /** False if the browser has no room, or stores nothing at all. @param {() => void} change */
  function stores(change) {
    try {
      change();
      return true;
    } catch {
      return false;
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

  // What another tab wrote gets a slot of its own. Were it to share one with this tab's earlier
  // states of that pool, Undo would write those over it.
  /** @param {StoredWork} record @returns {WorkState} */
  function opened({ id, saved, draft = null, ops = [], edited, filed, ahead }) {
    const state = { id: newId(), draft, ops, edited: Boolean(edited) };
    for (const [own, slot] of slots) {
      if (slot.id === id && slot.saved === saved) return { ...(slot.unkept ?? state), id: own };
    }
    // With a full storage, this tab's copy can be ahead of the kept one, or the only one.
    const kept = read("localStorage", KEPT + id);
    const known = kept?.saved === saved ? kept : kept && !ahead ? state : null;
    slots.set(state.id, { id, saved, filed, content: known ? content(known) : undefined });
    return state;
  }

  // A large draft is slow to write as JSON, so the one text serves every record.
  /** @param {StorageSlot & {after?: number}} slot @param {WorkState} state @param {string} text */
  function record({ id, saved, filed, unkept, after }, { draft, edited }, text) {
    const [version, ahead] = [draft?.draft_version ?? 1, unkept && true];
    const head = JSON.stringify({ version, id, saved, edited, after, filed, ahead });
    return `${head.slice(0, -1)},${text.slice(1)}`;
  }

  /** @param {StorageSlot} slot @param {WorkState} state @param {string} text */
  function keepForGood(slot, state, text) {
    slot.unkept = undefined;
    if (!(state.edited || slot.saved || slot.isWanted) || text === slot.content) return;
    // If another tab has changed this pool since, each goes on with its own copy.
    const there = read("localStorage", KEPT + slot.id);
    if (there && there.saved !== slot.saved) slot.id = newId();
    const [after, saved] = [slot.saved, Math.max(Date.now(), slot.saved + 1)];
    const write = () =>
      localStorage.setItem(KEPT + slot.id, record({ ...slot, saved, after }, state, text));
    Object.assign(slot, stores(write) ? { saved, content: text } : { unkept: { ...state } });
  }

  /** @param {WorkState} state */
  function keep(state) {
    latestState = state;
    const [slot, text] = [slotOf(state.id), content(state)];
    if (slot.isFromFile && state.draft) {
      [slot.filed, slot.isFromFile] = [fingerprint(state.draft), false];
    }
    keepForGood(slot, state, text);
    // Left there, an older record would be what a reload opens.
    if (!stores(() => sessionStorage.setItem(OPEN, record(slot, state, text)))) {
      stores(() => sessionStorage.removeItem(OPEN));
    }
    pool.emit("kept", { isForGood: slot.content === text });
  }

  /** Tries again to keep whatever found no room. */
  function retry() {
    for (const slot of slots.values()) {
      if (slot.unkept) keepForGood(slot, slot.unkept, content(slot.unkept));
    }
    if (latestState) keep(latestState);
  }

  // Two tabs can write one pool in the same moment, as when room is made for both, and neither then
  // sees the other's write in time. The one whose work was written over keeps it again.
  /** @param {StorageEvent} event */
  function heard({ key, newValue }) {
    const theirs = key?.startsWith(KEPT) ? parsed(() => newValue) : null;
    for (const [id, slot] of slots) {
      if (theirs?.id !== slot.id || !slot.content) continue;
      const hasCrossed = (theirs.after ?? theirs.saved) < slot.saved;
      if (!hasCrossed || content(read("localStorage", KEPT + slot.id) ?? {}) === slot.content)
        continue;
      slot.unkept ??= { ...JSON.parse(slot.content), id, edited: true };
      [slot.id, slot.content] = [newId(), undefined];
    }
    pool.storage.retry(); // and the other tab may have made room
  }
  addEventListener("storage", heard);

  /** @returns {StoredWork[]} The work that only this tab has. */
  const unkept = () =>
    [...slots.values()].flatMap(({ id, saved, filed, unkept: state }) =>
      state ? { ...state, version: 1, id, saved, filed, ahead: true } : [],
    );

  pool.storage = {
    newId,
    keep,
    all,
    opened,
    unkept,
    isInFile,
    retry: () => unkept().length && retry(),
    keptId: (id) => slots.get(id)?.id,
    want(id) {
      slotOf(id).isWanted = true;
    },
    cameFromFile(id) {
      slotOf(id).isFromFile = true;
    },
    wentToFile(id, draft) {
      const slot = slotOf(id);
      slot.filed = fingerprint(draft);
      // `saved` stays as it is, or another tab would take this for a change.
      const there = read("localStorage", KEPT + slot.id);
      const marked = there?.saved === slot.saved && { ...there, filed: slot.filed };
      if (marked) stores(() => localStorage.setItem(KEPT + slot.id, JSON.stringify(marked)));
      retry();
    },
    forget(id) {
      stores(() => localStorage.removeItem(KEPT + id));
      for (const slot of slots.values()) {
        if (slot.id === id) slot.unkept = slot.content = slot.isWanted = undefined;
      }
      if (unkept().length) retry();
      else pool.emit("kept", { isForGood: false });
    },
    latest() {
      const record = read("sessionStorage", OPEN) ?? all()[0];
      return record && opened(record);
    },
  };
})();
