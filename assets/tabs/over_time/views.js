// The Over time tab: its options, and a chain of short requests for each view that shows.
(() => {
  const pool = (window.pool ??= {});
  const scripts = ((window.dash_clientside ??= {}).pool ??= {});
  const byId = (id) => document.getElementById(id);
  const options = { draft: null, horizon: null, chosen: [], seed: "1", histories: 10000 };
  // For each part: the options that start its work afresh, and those that only redraw it.
  const USES = {
    setup: [["draft", "horizon", "chosen", "seed", "histories", "ever"], []],
    risk: [["draft", "horizon"], ["chosen"]],
    history: [["draft", "horizon", "chosen", "seed"], []],
    many: [["draft", "horizon", "chosen", "seed", "histories"], ["focus"]],
    needs: [["draft", "horizon", "ever"], []],
    replay: [["draft", "chosen", "claims"], []],
  };
  const parts = {};
  let view = "risk";

  const pick = (names) => Object.fromEntries(names.map((name) => [name, options[name]]));
  const differs = (values) => !values || Object.keys(values).some((k) => values[k] !== options[k]);
  const isSettled = () => parts.setup.isCurrent() && parts.setup.reply.ready;

  function makePart(name, [basis, display]) {
    let [worked, drawn, flying] = [null, null, false];
    const part = { reply: {}, stopped: false };
    part.isCurrent = () => !differs(drawn);
    const isDue = () => !part.isCurrent() || (part.reply.more && !part.stopped);
    const isWanted = () =>
      pool.tab === "over-time" &&
      options.draft &&
      (name === "setup" || (isSettled() && (name === "risk" || name === view)));
    part.isBusy = () => flying || Boolean(isWanted() && isDue());

    function request() {
      const fresh = differs(worked);
      part.stopped &&= !fresh;
      const memo = fresh ? null : part.reply.memo;
      return { ...pick([...basis, ...display]), memo, stopped: part.stopped };
    }

    function show(reply, { memo, stopped, serial, ...asked }) {
      flying = false;
      if (basis.every((key) => asked[key] === options[key])) {
        [worked, drawn, part.reply] = [pick(basis), asked, reply];
        if (reply.error) pool.notify(reply.error, true);
        else pool.paint(reply.panels);
        if (name === "history") pool.player.load(reply.script);
      }
      refresh();
    }

    const send = pool.channel(`time_${name}`, request, show);
    part.refresh = () => {
      if (!flying && part.isBusy()) {
        flying = true;
        send();
      }
      const places = [`time_${name}-body`, name === "risk" && "time-answer"].map(byId);
      const stale = differs(worked) || Boolean(part.reply.error);
      for (const place of places) place?.classList.toggle("stale", stale);
      byId(`time_${name}-progress`)?.classList.toggle("stopped", part.stopped);
    };
    return part;
  }

  function refresh() {
    for (const part of Object.values(parts)) part.refresh();
    byId("over-time").toggleAttribute("data-busy", Object.values(parts).some((p) => p.isBusy()));
  }

  function change(values) {
    Object.assign(options, values);
    if (parts.setup) refresh();
  }

  function showPlace(place) {
    pool.player.pause();
    if (place.tab !== "over-time") return;
    if (place.view) view = byId(`time_${place.view}`) ? place.view : "risk";
    for (const link of byId("time-views").children) {
      link.ariaCurrent = link.search.endsWith(`view=${view}`) ? "page" : null;
    }
    for (const card of document.querySelectorAll(".time-view")) {
      card.classList.toggle("showing", card.id === `time_${view}`);
    }
    // After an error, coming back is the way to try again.
    change(Object.values(parts).some((p) => p.reply.error) ? { draft: { ...pool.draft } } : {});
  }

  function takeWork({ draft, isNew }) {
    // The horizon follows the Design tab's until another is typed here.
    const follow = isNew || draft.horizon !== options.draft?.horizon;
    change({ draft, ...(follow && { horizon: null }), ...(isNew && { chosen: [] }) });
  }

  scripts.timeClaims = (claims) => change({ claims });

  pool.on("start", () => {
    for (const [name, uses] of Object.entries(USES)) parts[name] = makePart(name, uses);
    pool.on("place", showPlace);
    pool.on("work", takeWork);
    pool.delegate("click", "[data-time]", ({ dataset }) => change(JSON.parse(dataset.time)));
    pool.delegate("click", "[data-time-again]", () =>
      change({ seed: String((Number(options.seed) % 999999999 || 0) + 1) }),
    );
    pool.delegate("change", "[data-time-field]", ({ dataset, value }) =>
      change({ [dataset.timeField]: value }),
    );
    pool.delegate("change", "[data-time-member]", () => {
      const ticked = [...document.querySelectorAll("[data-time-member]:checked")];
      change({ chosen: ticked.map((box) => box.dataset.timeMember) });
    });
    pool.delegate("click", "[data-stop]", ({ parentNode }) => {
      const part = parts[parentNode.dataset.part.replace("time_", "")];
      part.stopped = !part.stopped;
      refresh();
    });
  });
})();
