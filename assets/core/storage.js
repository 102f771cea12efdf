// Keeps work in the browser: the open pool for each tab, and every edited pool for good.
// Nothing is ever dropped to make room. docs/architecture.md gives the format.
(() => {
  const pool = (window.pool ??= {});
  const OPEN = "pool-designer:open";
  const KEPT = "pool-designer:pool:";
  // For each pool of this tab: the id it is kept under, and what this tab last wrote there.
  const homes = new Map();
  let warned = false;
  let last = null;

  const newId = () => crypto.getRandomValues(new Uint32Array(2)).join("-");
  const content = ({ draft, ops }) => JSON.stringify({ draft, ops });

  function read(place, key) {
    try {
      const record = JSON.parse(window[place].getItem(key));
      return record?.version && typeof record.id === "string" ? record : null;
    } catch {
      return null;
    }
  }

  function all() {
    try {
      const keys = Object.keys(localStorage).filter((key) => key.startsWith(KEPT));
      const records = keys.map((key) => read("localStorage", key)).filter(Boolean);
      return records.sort((a, b) => b.saved - a.saved);
    } catch {
      return [];
    }
  }

  function opened(record) {
    const { id, saved, draft, ops = [], edited } = record;
    // With a full storage, this tab's copy can be ahead of the kept one, or the only one.
    const kept = read("localStorage", KEPT + id);
    const isOurs = !kept || kept.saved === saved;
    homes.set(id, { id, saved, content: content(isOurs ? (kept ?? {}) : { draft, ops }) });
    return { id, draft, ops, edited: Boolean(edited) };
  }

  function keep(state) {
    last = state;
    const home = homes.get(state.id) ?? { id: state.id, saved: 0 };
    homes.set(state.id, home);
    const record = () => {
      const { draft, ops, edited } = state;
      const version = draft?.draft_version ?? 1;
      return JSON.stringify({ version, id: home.id, saved: home.saved, edited, draft, ops });
    };
    try {
      const text = content(state);
      if ((state.edited || home.saved) && text !== home.content) {
        // If another tab has changed this pool since, each goes on with its own copy.
        const there = read("localStorage", KEPT + home.id);
        if (there && there.saved !== home.saved) home.id = newId();
        const before = home.saved;
        home.saved = Math.max(Date.now(), before + 1);
        try {
          localStorage.setItem(KEPT + home.id, record());
          home.content = text;
          warned = false;
        } catch (error) {
          home.saved = before;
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
    homeOf: (id) => homes.get(id)?.id,
    forget(id) {
      localStorage.removeItem(KEPT + id);
      if (warned) keep(last);
    },
    latest() {
      const record = read("sessionStorage", OPEN) ?? all()[0];
      return record && opened(record);
    },
  };
})();
