// Review a year: its choices, the file that the Data tab's script opens for it, and the statement.
(() => {
  const { one, all, delegate } = pool;
  /** @type {string | null} The file or pool that was asked for, until it comes. */
  let wanted = null;
  /** @type {PoolEvents["report"]} The statement in the preview. */
  let shown;
  const frame = () => one("iframe", one("#statement-dialog"));
  /** @type {ReviewChoices | undefined} They wait for the claims, which a new language reads anew. */
  let carried = pool.carried("review", () => pool.overTime.options.review);

  /** @param {ReviewChoices} choices */
  function choose(choices) {
    pool.overTime.change({ review: { ...pool.overTime.options.review, ...choices } });
  }

  // Only for a link, so it need not match as closely as the server does.
  /** @param {string} name */
  const loosely = (name) =>
    name
      .normalize("NFD")
      .replace(/[^\p{L}\p{N}]/gu, "")
      .toLowerCase();

  function offerOnDataTab() {
    const members = new Set(pool.draft?.scenario.members.map(({ name }) => loosely(name)));
    const names = pool.overTime.options.claims?.names ?? [];
    const known = names.filter((name) => members.has(loosely(name)));
    for (const link of all("#data-review")) link.hidden = 2 * known.length <= names.length;
  }

  let file = "";
  dash_clientside.pool.timeClaims = (given) => {
    const claims = /** @type {TimeOptions["claims"]} */ (given);
    pool.overTime.change({ claims, ...(claims && carried && { review: carried }) });
    if (claims) carried = undefined;
    offerOnDataTab();
  };

  /** @param {PoolEvents["claims-reader"]} reader */
  function showReader({ name, progress, error, questions }) {
    // A file of the same name has mostly been corrected, and the choices still hold for it.
    if (name !== file) pool.overTime.change({ review: {}, traced: null });
    file = name;
    one("#time_review").toggleAttribute("data-open", Boolean(name));
    one("#review-name").textContent = name;
    one("#review-progress").textContent = progress;
    one("#review-error").textContent = error;
    pool.morph(one("#review-questions"), questions);
  }

  function request() {
    const { draft, claims, review } = pool.overTime.options;
    return wanted && claims ? { draft, claims, review, kind: wanted } : null;
  }

  const send = pool.channel("statement", request, (reply, { kind, draft }, outdated) => {
    if (outdated) return;
    wanted = null;
    one("#time_review").ariaBusy = null;
    const { error, name: ending, type = "", content } = reply;
    if (error) pool.notify(error, true);
    if (!content) return;
    const title = draft?.scenario.title?.toLowerCase() ?? "";
    const name = (pool.format.fileStem(title) || "pool") + ending;
    const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
    if (kind === "workbook") return pool.download(name, type, bytes);
    shown = { name, type, bytes };
    frame().srcdoc = new TextDecoder().decode(bytes);
    one("#statement-dialog").showModal();
  });

  /** @type {TimeOptions["traced"]} */
  let traced;
  // The claims behind a line come below the statement, which may be out of sight.
  function revealTrace() {
    const [trace] = all("#review-trace");
    const before = traced;
    traced = trace?.dataset.member;
    if (trace && traced !== before) one("h3", trace).scrollIntoView({ block: "center" });
  }

  pool.on("claims-reader", showReader);
  pool.on("review-shown", revealTrace);
  pool.on("start", () => {
    pool.on("work", offerOnDataTab);
    // What was said of one pool must not go to another.
    pool.on("other-pool", () => choose({ next: {}, currency: "" }));
    delegate("click", "[data-review]", ({ dataset }) => choose(JSON.parse(dataset.review)));
    // A year that is half typed is out of range.
    delegate("change", "[data-review-day]", ({ dataset, value, validity }) => {
      if (validity.valid) choose({ [dataset.reviewDay]: value });
    });
    delegate("change", "[data-review-name]", ({ dataset, value }) => {
      const members = pool.overTime.options.review?.members;
      choose({ members: { ...members, [dataset.reviewName]: value } });
    });
    delegate("change", "[data-review-next]", ({ dataset, type, checked, value }) => {
      const next = pool.overTime.options.review?.next;
      choose({ next: { ...next, [dataset.reviewNext]: type === "checkbox" ? checked : value } });
    });
    delegate("click", "[data-statement]", ({ dataset }) => {
      if (wanted === dataset.statement) return;
      wanted = dataset.statement;
      one("#time_review").ariaBusy = "true";
      send();
    });
    delegate("click", "#statement-print", () => frame().contentWindow?.print());
    delegate("click", "#statement-save", () => pool.download(shown.name, shown.type, shown.bytes));
  });
})();
