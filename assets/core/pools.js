// The menu of the user's pools, and the warnings about work that the browser could lose.
(() => {
  const { one, delegate } = pool;
  let hasAskedToLast = false;
  let isCarriedOver = false;

  /** Work that found no room comes first, in place of its older copy. */
  function listed() {
    const unkept = pool.storage.unkept();
    const kept = pool.storage.all().filter(({ id }) => !unkept.some((work) => work.id === id));
    return [...unkept, ...kept];
  }

  /** @param {Partial<WorkState>} work */
  const titleOf = ({ draft }) => String(draft?.scenario?.title || pool.words.untitled);

  /** @param {StoredWork} work */
  function whenSaved({ saved }) {
    const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
    return new Date(saved).toLocaleString(document.documentElement.lang, style);
  }
  pool.pools = { listed, titleOf, whenSaved };

  /** @param {StoredWork} work @returns {Markup} */
  function row(work) {
    const { id, ahead } = work;
    const { words } = pool;
    const title = titleOf(work);
    const notes = [ahead ? words.not_kept : whenSaved(work)];
    if (!pool.storage.isInFile(work)) notes.push(words.in_no_file);
    /** @type {Markup[]} */
    const label = [
      ["bdi", {}, title],
      ["small", {}, notes.join(" · ")],
    ];
    const isOpen = id === pool.storage.keptId(pool.openId());
    if (isOpen) return ["div", { key: id }, ["button", { "aria-current": "true" }, ...label]];
    const forget = {
      "data-forget": id,
      "aria-label": pool.format.message(words.forget, { title }),
    };
    return [
      "div",
      { key: id },
      ["button", { "data-recent": id }, ...label],
      ["button", forget, "×"],
    ];
  }

  const showList = () => pool.paint({ recent: listed().map(row) });
  const isAtRisk = () => !pool.storage.unkept().every(pool.storage.isInFile);

  /** @param {BeforeUnloadEvent} event */
  function askBeforeClosing(event) {
    pool.storage.retry();
    if (isCarriedOver || !isAtRisk()) return;
    event.preventDefault();
    event.returnValue = true; // for Chrome before 119
  }

  /** @param {PoolEvents["kept"]} kept */
  function onKept({ isForGood }) {
    const atRisk = isAtRisk();
    one("#storage-full").hidden = !atRisk;
    // A page that listens all the time is slower to come back to.
    if (atRisk) addEventListener("beforeunload", askBeforeClosing);
    else removeEventListener("beforeunload", askBeforeClosing);
    // Firefox puts this to the user, so it waits until there is work of theirs to keep.
    if (isForGood && !hasAskedToLast && document.body.hasAttribute("data-edited")) {
      hasAskedToLast = true;
      navigator.storage?.persist?.().catch(() => {});
    }
  }

  // A change of language reloads the page, but takes all the work along.
  pool.carried("pools", () => {
    isCarriedOver = true;
  });

  pool.on("start", () => {
    pool.on("kept", onKept);
    one("#pools").addEventListener("toggle", showList);
    delegate("click", "[data-example]", ({ dataset }) =>
      pool.begin({ op: "example", name: dataset.example }),
    );
    delegate("click", "[data-recent]", ({ dataset }) => {
      const work = listed().find(({ id }) => id === dataset.recent);
      if (work) pool.open(pool.storage.opened(work));
    });
    delegate("click", "[data-forget]", ({ dataset }) => {
      if (confirm(pool.words.confirm_forget)) pool.storage.forget(dataset.forget);
      showList();
    });
  });
})();
