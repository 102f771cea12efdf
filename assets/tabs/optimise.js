// The Optimise tab. The search's state lives here, and goes to the server for one step at a time.
(() => {
  const pool = (window.pool ??= {});
  let aim = { objective: "weighted", protect: true, keep_pins: true, unproved: false, pair: [0, 1] };
  let weights = new Map();
  let job = null;
  let stopped = false;
  let searched = false; // once the user has searched, a new aim searches again by itself
  let [send, next] = [null, null];
  const tab = () => document.getElementById("optimise");

  function ask(action, point) {
    // A request that only looks must not push aside one that acts.
    if (action !== "show" || !next || next.action === "step") next = { action, point };
    send();
  }

  // While another tab shows, the search waits.
  function request() {
    if (pool.tab !== "optimise" || !pool.draft || !next) return null;
    const asked = { draft: pool.draft, ...aim, weights: [...weights], job, stopped, ...next };
    next = null;
    tab().dataset.busy = asked.action;
    return asked;
  }

  function show(reply, sent, outdated) {
    if (reply.error) {
      pool.notify(reply.error, true);
      // Offer to carry on, rather than leave a search that seems to run.
      if (sent.action === "step") stop();
    } else {
      job = reply.job;
      // The controls may have moved on since this was asked.
      if (!outdated) aim.pair = reply.pair;
      else if (tab().querySelector("[data-objective]")) delete reply.panels["optimise-aim"];
      pool.paint(reply.panels);
      wire();
      if (sent.action === "point") tab().querySelector("#optimise-confirm button")?.focus();
      if (reply.more && !stopped && !next) ask("step");
    }
    if (!outdated && !next && !(reply.more && !stopped)) delete tab().dataset.busy;
  }

  function wire() {
    tab().querySelector(`[data-objective="${aim.objective}"]`).checked = true;
    for (const chart of tab().querySelectorAll(".js-plotly-plot")) {
      chart.removeAllListeners("plotly_click");
      chart.on("plotly_click", ({ points: [{ customdata }] }) => {
        if (customdata !== undefined) ask("point", customdata);
      });
    }
  }

  function stop() {
    stopped = true;
    ask("show");
  }

  function start() {
    [searched, stopped] = [true, false];
    ask("start");
  }

  function aimAt(changes) {
    aim = { ...aim, ...changes };
    searched && !stopped ? start() : ask("show");
  }

  function resume() {
    stopped = false;
    ask("show");
  }

  function weigh(entries) {
    weights = new Map(entries);
    aim.objective === "weighted" ? aimAt({}) : ask("show");
  }

  pool.on("start", () => {
    send = pool.channel("optimise", request, show);
    pool.on("work", ({ isNew }) => {
      if (isNew) [weights, job, searched, next, aim.pair] = [new Map(), null, false, null, [0, 1]];
      ask("show");
    });
    pool.on("place", () => ask("show"));

    const on = pool.delegate;
    on("click", "[data-search]", ({ dataset }) => ({ start, stop, resume })[dataset.search]());
    on("click", "[data-adopt]", ({ dataset }) =>
      ask(dataset.adopt, Number(dataset.point ?? document.getElementById("optimise-point")?.value ?? 0)),
    );
    on("change", "[data-objective]", ({ dataset }) => aimAt({ objective: dataset.objective }));
    on("change", "#optimise [data-option]", (box) => aimAt({ [box.dataset.option]: box.checked }));
    on("change", "[data-weight]", (field) => weigh([...weights, [field.dataset.weight, field.value]]));
    on("click", "[data-weights]", ({ dataset }) => weigh(JSON.parse(dataset.weights)));
    on("input", "#optimise-weight", ({ dataset, value }) => {
      const [first, second] = JSON.parse(dataset.names);
      weigh([[first, value], [second, String(100 - value)]]);
    });
    on("change", "#optimise [data-side]", ({ dataset, value }) => {
      const [side, member, pair] = [Number(dataset.side), Number(value), [...aim.pair]];
      if (pair[1 - side] === member) pair.reverse();
      pair[side] = member;
      aim.pair = pair;
      resume();
    });
  });
})();
