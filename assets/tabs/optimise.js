// The Optimise tab. The search's state lives here, and goes to the server for one step at a time.
(() => {
  const { one, all, delegate } = pool;
  let aim = {
    objective: "weighted",
    by_households: false,
    protect: true,
    keep_pins: true,
    keep_shares: false,
    unproved: false,
    pair: /** @type {number[] | null} The server chooses, until the user does. */ (null),
  };
  /** @type {Map<string, string>} As typed, by member's name. */
  let weights = new Map();
  /** @type {string[]} The members that the weights and the pair were last matched to. */
  let names = [];
  /** @type {unknown} */
  let checkpoint = null;
  /** @type {unknown} The outlook under each rule on show, and the histories of the next. */
  let outlooks = {};
  let stopped = false;
  let searched = false; // once the user has searched, a new aim searches again by itself
  /** @type {{action: string, point?: number} | null} */
  let next = null;
  let adopting = false; // a rule is on its way to the pool
  const stands = pool.freshness("#optimise-result, #optimise-trade-off");
  const tab = () => one("#optimise");
  const send = pool.channel("optimise", request, show);

  /** Any other action adopts a rule. @param {string} action */
  const isLook = (action) => ["start", "step", "show"].includes(action);

  /** @param {string} action @param {number} [point] */
  function ask(action, point) {
    // A second press would add the rule twice.
    if (!isLook(action) && (adopting || (next && !isLook(next.action)))) return;
    // A request that only looks must not push aside one that acts.
    if (action !== "show" || !next || next.action === "step") next = { action, point };
    send();
  }

  // While another tab shows, the search waits.
  function request() {
    if (pool.tab !== "optimise" || !pool.draft || !next) return null;
    const asked = {
      draft: pool.draft,
      ...aim,
      weights: [...weights],
      checkpoint,
      outlooks,
      stopped,
      ...next,
    };
    next = null;
    adopting = !isLook(asked.action);
    tab().dataset.busy = asked.action;
    return asked;
  }

  /**
   * @param {Reply<OptimiseReply>} reply
   * @param {{action: string, draft: Draft}} sent
   * @param {boolean} outdated
   */
  function show(reply, sent, outdated) {
    adopting = false;
    if (reply.error !== undefined) {
      if (isLook(sent.action)) stands("wrong");
      pool.notify(reply.error, true);
      // Offer to carry on, rather than leave a search that seems to run.
      if (sent.action === "step" && !stopped) stop();
    } else {
      ({ checkpoint, outlooks } = reply);
      // The controls may have moved on since this was asked.
      if (!outdated) aim.pair = reply.pair;
      else if (tab().querySelector("[data-objective]")) delete reply.panels["optimise-aim"];
      pool.paint(reply.panels);
      stands(outdated || sent.draft !== pool.draft ? "closer" : "current");
      wireControls();
      if (sent.action === "point") all("#optimise-confirm button")[0]?.focus();
      if (reply.more && !next) ask("step");
    }
    if (!outdated && !next && !reply.more) delete tab().dataset.busy;
  }

  function wireControls() {
    for (const choice of all("[data-objective]")) {
      choice.checked = choice.dataset.objective === aim.objective;
    }
    for (const chart of all(".js-plotly-plot", tab())) {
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

  /** @param {Partial<typeof aim>} changes */
  function aimAt(changes) {
    aim = { ...aim, ...changes };
    stands("behind");
    searched && !stopped ? start() : ask("show");
  }

  function resume() {
    stopped = false;
    ask("show");
  }

  /** Weights and the pair stay with their members through a renaming or a removal. */
  function followMembers() {
    const before = names;
    names = pool.draft?.scenario.members.map(({ name }) => name) ?? [];
    /** @param {string} name */
    function nameNow(name) {
      const inItsPlace = names[before.indexOf(name)];
      const isRenamed =
        names.length === before.length && inItsPlace && !before.includes(inItsPlace);
      return isRenamed && !names.includes(name) ? inItsPlace : name;
    }
    weights = new Map([...weights].map(([name, text]) => [nameNow(name), text]));
    const pair = aim.pair?.map((row) => names.indexOf(nameNow(before[row])));
    aim.pair = pair && !pair.includes(-1) ? pair : null;
  }

  /** @param {[string, string][]} entries */
  function weigh(entries, byHouseholds = false) {
    [weights, aim.by_households] = [new Map(entries), byHouseholds];
    aim.objective === "weighted" ? aimAt({}) : ask("show");
  }

  let carried = pool.carried("optimise", () => {
    const typed = new Map([...weights].map(([name, text]) => [name, pool.format.asMeant(text)]));
    return { aim, weights: typed, checkpoint, stopped, searched };
  });

  pool.on("start", () => {
    pool.on("work", ({ isNew }) => {
      if (isNew) {
        [weights, checkpoint, searched, next] = [new Map(), null, false, null];
        aim = { ...aim, by_households: false, keep_shares: false, pair: null };
      }
      followMembers();
      if (carried) ({ aim, weights, checkpoint, stopped, searched } = carried);
      carried = undefined;
      stands("behind");
      ask("show");
    });
    pool.on("place", () => {
      // A press that was never sent must not act on a later visit.
      if (pool.tab !== "optimise" && next && !isLook(next.action)) next = null;
      ask("show");
    });

    delegate("click", "[data-search]", ({ dataset }) =>
      ({ start, stop, resume })[dataset.search](),
    );
    delegate("click", "[data-adopt]", ({ dataset }) =>
      ask(dataset.adopt, Number(dataset.point ?? all("#optimise-point")[0]?.value ?? 0)),
    );
    delegate("change", "[data-objective]", ({ dataset }) =>
      aimAt({ objective: dataset.objective }),
    );
    delegate("change", "#optimise [data-option]", (box) =>
      aimAt({ [box.dataset.option]: box.checked }),
    );
    delegate("change", "[data-weight]", () =>
      weigh(all("[data-weight]").map(({ dataset, value }) => [dataset.weight, value])),
    );
    delegate("click", "[data-weights]", ({ dataset }) =>
      weigh([], dataset.weights === "households"),
    );
    delegate("input", "#optimise-weight", ({ dataset, value }) => {
      /** @type {string[]} */
      const [first, second] = JSON.parse(dataset.names);
      weigh([
        [first, value],
        [second, String(100 - Number(value))],
      ]);
    });
    delegate("change", "#optimise [data-side]", ({ dataset, value }) => {
      const [side, member, pair] = [Number(dataset.side), Number(value), [...(aim.pair ?? [])]];
      if (pair[1 - side] === member) pair.reverse();
      pair[side] = member;
      aim.pair = pair;
      resume();
    });
  });
})();
