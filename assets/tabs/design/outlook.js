// The fund's outlook on the Design tab. It is asked for only when something that bears on it has
// changed, and after the red cells and the curves. The last answer stays until the next is there.
// A large pool's curves take seconds, so there a rough figure goes before them.
(() => {
  const PAUSE_MS = 250; // the longest that it waits for the curves
  const ROUGH_MS = 500; // an answer that takes longer shows one rough figure first
  const LARGE = 40; // members
  let goesFirst = false;
  let roughAt = 0;
  let subject = "";
  /** @type {{draft: Draft, checkpoint?: unknown} | null} */
  let wanted = null;
  let due = false;
  let timer = 0;
  const card = () => pool.one("#outlook");

  const send = pool.channel(
    "outlook",
    () => (due ? null : wanted),
    (reply, sent) => {
      if (sent.draft !== wanted?.draft) return;
      wanted = reply.more ? { draft: sent.draft, checkpoint: reply.checkpoint } : null;
      if (reply.error !== undefined) {
        subject = "";
        pool.paint({ outlook: [["p", { class: "callout warn" }, reply.error]] });
        card().classList.remove("stale");
      } else if (!reply.more || performance.now() > roughAt) {
        roughAt = Number.POSITIVE_INFINITY;
        pool.paint(reply.panels);
        card().classList.remove("stale");
      }
      card().ariaBusy = wanted ? "true" : null;
      if (goesFirst) {
        goesFirst = false;
        pool.emit("outlook");
      }
      send();
    },
  );

  function ask() {
    clearTimeout(timer);
    if (!due) return;
    // On another tab it waits, and is not at work.
    due = pool.tab !== "design";
    card().ariaBusy = due ? null : "true";
    if (!due) send();
  }

  /** @param {PoolEvents["work"]} work */
  function takeWork({ draft }) {
    // The fund is the same under every rule, and a large matrix is slow to send.
    const scenario = { ...draft.scenario, rules: [{ name: "-", kind: "uniform" }] };
    const plain = /** @type {Draft} */ ({ ...draft, scenario, entries: {}, rule: 0 });
    const now = JSON.stringify([scenario, draft.horizon]);
    if (now === subject) return;
    [subject, wanted, due] = [now, { draft: plain }, true];
    goesFirst = scenario.members.length > LARGE;
    roughAt = goesFirst ? 0 : performance.now() + ROUGH_MS;
    card().classList.add("stale");
    card().ariaBusy = "true";
    clearTimeout(timer);
    timer = setTimeout(ask, goesFirst ? 0 : PAUSE_MS);
  }

  pool.outlookGoesFirst = () => goesFirst;
  pool.on("start", () => {
    pool.on("work", takeWork);
    pool.on("results", ask);
    pool.on("place", ask);
  });
})();
