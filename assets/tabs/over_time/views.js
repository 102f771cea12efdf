// The Over time tab: its options, and a chain of short requests for each view that shows.
(() => {
  const { one, all, delegate } = pool;
  const MAX_SEED = 999_999_999;
  /** @typedef {keyof TimeOptions} Option */
  /** @type {TimeOptions} */
  const options = { chosen: [], seed: "1", histories: 10000 };
  // Each part has the options that start its work afresh, and then those that only redraw it.
  /** @type {Record<string, ReturnType<typeof makePart>>} */
  const parts = {
    setup: makePart("setup", ["draft", "chosen", "seed", "histories"]),
    outlook: makePart("outlook", ["draft"]),
    risk: makePart("risk", ["draft"], ["chosen"]),
    history: makePart("history", ["draft", "chosen", "seed"]),
    many: makePart("many", ["draft", "chosen", "seed", "histories"], ["focus"]),
    review: makePart("review", ["draft", "claims", "review"], ["chosen", "traced"]),
  };
  let view = "outlook";

  /** @param {string} id */
  const optional = (id) => document.getElementById(id);

  /** @param {string} name @param {Option[]} basis @param {Option[]} display */
  function makePart(name, basis, display = []) {
    const used = [...basis, ...display];
    /** @type {Partial<TimeOptions> | null} The options of the reply on show. */
    let shown = null;
    let asking = false;
    const stands = pool.freshness(`#time_${name}.time-view`);
    /** @param {Option[]} names */
    const matches = (names, values = shown) =>
      names.every((key) => values && values[key] === options[key]);
    const part = {
      /** @type {Partial<OverTimeReply> & ReplyHeader} */
      reply: {},
      stopped: false,
      isCurrent: () => matches(used),
      isBusy: () => asking || Boolean(isWanted() && isDue()),
      update,
    };
    /** @returns {boolean} */
    const isDue = () => !part.isCurrent() || Boolean(part.reply.more && !part.stopped);
    /** @returns {boolean} */
    const isWanted = () =>
      pool.tab === "over-time" &&
      Boolean(options.draft) &&
      (name === "setup" || (parts.setup.isCurrent() && name === view));

    /** @returns {Partial<TimeOptions> & {checkpoint: unknown, stopped: boolean}} */
    function request() {
      const fresh = !matches(basis);
      part.stopped &&= !fresh;
      const values = Object.fromEntries(used.map((key) => [key, options[key]]));
      return { ...values, checkpoint: fresh ? null : part.reply.checkpoint, stopped: part.stopped };
    }

    const send = pool.channel(`time_${name}`, request, (reply, sent) => {
      asking = false;
      if (matches(basis, sent)) {
        [shown, part.reply] = [sent, reply];
        if (reply.error) pool.notify(reply.error, true);
        else pool.paint(reply.panels);
        if (name === "history") pool.player.load(reply.script);
        if (name === "review") pool.emit("review-shown");
      }
      refresh();
    });

    function update() {
      if (!asking && part.isBusy()) {
        asking = true;
        send();
      }
      const stale = !matches(basis) || Boolean(part.reply.error);
      optional(`time_${name}-body`)?.classList.toggle("stale", stale);
      if (matches(basis)) stands(part.reply.error ? "wrong" : "current");
      // It is grey at once. The label waits, from when the view comes on show.
      else if (pool.tab === "over-time" && name === view) stands("behind");
      optional(`time_${name}-progress`)?.classList.toggle("stopped", part.stopped);
    }
    return part;
  }

  function refresh() {
    for (const part of Object.values(parts)) part.update();
    one("#over-time").toggleAttribute(
      "data-busy",
      Object.values(parts).some((p) => p.isBusy()),
    );
  }

  /** @param {Partial<TimeOptions>} values */
  function change(values) {
    Object.assign(options, values);
    refresh();
  }

  /** @param {PoolEvents["place"]} place */
  function showPlace(place) {
    pool.player.pause();
    if (place.tab !== "over-time") return;
    // Links to the view that the review took over still work.
    const named = place.view === "replay" ? "review" : place.view;
    if (named) view = optional(`time_${named}`) ? named : "outlook";
    for (const link of all("a", one("#time-views"))) {
      link.ariaCurrent = link.search.endsWith(`view=${view}`) ? "page" : null;
    }
    for (const card of all(".time-view")) {
      card.classList.toggle("showing", card.id === `time_${view}`);
    }
    // After an error, coming back is the way to try again.
    const failed = Object.values(parts).some((part) => part.reply.error);
    change(failed && pool.draft ? { draft: { ...pool.draft } } : {});
  }

  /** @param {PoolEvents["work"]} work */
  function takeWork({ draft, isNew }) {
    change({ draft, ...(isNew && { chosen: [] }) });
  }

  pool.overTime = { options, change };

  pool.on("start", () => {
    pool.on("place", showPlace);
    pool.on("work", takeWork);
    delegate("click", "[data-time]", ({ dataset }) => change(JSON.parse(dataset.time)));
    delegate("click", "[data-time-again]", () =>
      change({ seed: String((Number(options.seed) % MAX_SEED || 0) + 1) }),
    );
    delegate("change", "[data-time-field]", ({ dataset, value }) =>
      change({ [dataset.timeField]: value }),
    );
    delegate("change", "[data-time-member]", () => {
      const ticked = all("[data-time-member]:checked");
      change({ chosen: ticked.map((box) => box.dataset.timeMember) });
    });
    delegate("click", "[data-stop]", ({ parentElement }) => {
      const part = parts[String(parentElement?.dataset.part).replace("time_", "")];
      part.stopped = !part.stopped;
      refresh();
    });
  });
})();
