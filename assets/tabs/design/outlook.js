// The fund's outlook on the Design tab. It is asked for only when something that bears on it has
// changed, and the last answer stays until the next is there. It gives way to the red cells and the
// curves: while they are slow to come, it gets one rough figure and then waits.
(() => {
  // Both count from the edit, so that the first figure is there within a second of it.
  const PAUSE_MS = 400; // the longest that it waits for the curves
  const ROUGH_MS = 600; // an answer that takes longer shows one rough figure first
  let editedAt = 0;
  let subject = "";
  /** @type {{draft: Draft, checkpoint?: unknown} | null} */
  let wanted = null;
  let timer = 0;
  const card = () => pool.one("#outlook");
  const waited = () => performance.now() - editedAt;
  const isFree = () => !pool.isPending() && pool.hasCurves();

  function request() {
    // On another tab it waits, and is not at work.
    card().ariaBusy = wanted && pool.tab === "design" ? "true" : null;
    return card().ariaBusy && (isFree() || (!timer && !wanted?.checkpoint)) ? wanted : null;
  }

  const ask = pool.channel("outlook", request, (reply, sent) => {
    if (sent.draft !== wanted?.draft) return;
    wanted = reply.more ? { draft: sent.draft, checkpoint: reply.checkpoint } : null;
    const isLate = card().matches(".stale") && (waited() > ROUGH_MS || !isFree());
    if (reply.error !== undefined) {
      subject = "";
      pool.paint({ outlook: [["p", { class: "callout warn" }, reply.error]] });
    } else if (!reply.more || isLate) pool.paint(reply.panels);
    if (!reply.more || isLate) card().classList.remove("stale");
    ask();
  });

  /** @param {PoolEvents["work"]} work */
  function takeWork({ draft }) {
    // The fund is the same under every rule, and a large matrix is slow to send.
    const scenario = { ...draft.scenario, rules: [{ name: "-", kind: "uniform" }] };
    const plain = /** @type {Draft} */ ({ ...draft, scenario, entries: {}, rule: 0 });
    const now = JSON.stringify([scenario, draft.horizon]);
    if (now === subject) return;
    [subject, wanted] = [now, { draft: plain }];
    card().classList.add("stale");
    clearTimeout(timer);
    timer = setTimeout(() => {
      timer = 0;
      ask();
    }, PAUSE_MS - waited());
  }

  pool.on("start", () => {
    pool.on("work", takeWork);
    pool.on("pending", () => {
      if (pool.isPending()) editedAt = performance.now();
      ask();
    });
    pool.on("results", ask);
    pool.on("place", ask);
  });
})();
