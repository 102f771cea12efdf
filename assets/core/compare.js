// Duplicates the open pool, and puts up to four of the user's pools side by side.
(() => {
  const { one, all, delegate } = pool;
  // What the margins leave of a page of Letter, which is shorter than A4, in CSS pixels.
  const PAGE_HEIGHT = 920;
  const [LARGEST_POINTS, SMALL_POINTS] = [10, 7];
  const MARK_LENGTH = 30; // of a title, left for "Copy 2 of"
  /** @type {CompareSettings} */
  let settings;
  /** @type {StoredWork[]} The pools to choose from, as they were when the dialog opened. */
  let offered = [];
  /** @type {string[]} The ids of those that are ticked, in the order of their letters. */
  let chosen = [];
  /** @type {{pools: Partial<WorkState>[], checkpoint?: unknown} | null} */
  let wanted = null;
  /** @type {Element | undefined} The notice that says what to do with a copy. */
  let advice;

  /** The title that a pool was copied from, and which copy it is. The original is number 0.
   * @param {Partial<WorkState>} work */
  function lineage(work) {
    const title = pool.pools.titleOf(work);
    /** @param {string} text */
    const cut = (text) => [...text].slice(0, settings.longest_title - MARK_LENGTH).join("");
    for (const template of [settings.words.numbered_copy, settings.words.copy]) {
      const places = { title: "(?<stem>.+)", number: "(?<number>\\d+)" };
      const pattern = pool.format.message(template.replace(/[.*+?^$()|[\]\\]/g, "\\$&"), places);
      const { stem, number = 1 } = new RegExp(`^${pattern}$`, "s").exec(title)?.groups ?? {};
      if (stem) return { stem: cut(stem), number: Number(number) };
    }
    return { stem: cut(title), number: 0 };
  }

  /** The mark of a copy comes first, where a narrow menu does not cut it off. @param {Draft} draft */
  function copyTitle(draft) {
    const { stem } = lineage({ draft });
    const taken = new Set([{ draft }, ...pool.pools.listed()].map(pool.pools.titleOf));
    for (let number = 1; ; number++) {
      const template = number > 1 ? settings.words.numbered_copy : settings.words.copy;
      const title = pool.format.message(template, { title: stem, number: String(number) });
      if (!taken.has(title)) return title;
    }
  }

  function duplicate() {
    const { draft } = pool;
    if (!draft || !pool.mayEdit()) return;
    const { title: _refused, ...entries } = draft.entries;
    const copy = { ...draft, entries, scenario: { ...draft.scenario, title: copyTitle(draft) } };
    pool.storage.want(pool.openId());
    pool.open({ id: pool.storage.newId(), draft: copy, ops: [], edited: true });
    advice = pool.notify(settings.words.duplicated);
  }

  /** The open pool with its original and their copies, or else with the one last worked on.
   * @param {StoredWork} open */
  function firstChoice(open) {
    const others = offered.filter((work) => work !== open);
    const kin = others.filter((work) => lineage(work).stem === lineage(open).stem);
    const originalFirst = kin.sort(
      (a, b) => Math.sign(lineage(a).number) - Math.sign(lineage(b).number),
    );
    const picked = kin.length ? originalFirst.slice(0, settings.most - 1) : others.slice(0, 1);
    return [...picked, open].sort((a, b) => lineage(a).number - lineage(b).number);
  }

  function show() {
    const id = pool.storage.keptId(pool.shownId()) ?? pool.shownId();
    const kept = pool.pools.listed();
    // An example that was never edited is not among the kept pools.
    const own = kept.find((work) => work.id === id) ?? { version: 1, id, saved: Date.now() };
    const open = { ...own, draft: pool.draft, ops: [] };
    const isOffered = (/** @type {string} */ some) => offered.some((work) => work.id === some);
    const isNew = kept.some((work) => !isOffered(work.id));
    offered = [open, ...kept.filter((work) => work.id !== id)];
    chosen = chosen.filter(isOffered);
    if (isNew || chosen.length < 2 || !chosen.includes(id)) {
      chosen = firstChoice(open).map((work) => work.id);
    }
    offered = [...ticked(), ...offered.filter((work) => !chosen.includes(work.id))];
    advice?.remove();
    ask();
    one("#compare-dialog").showModal();
  }

  const ticked = () => chosen.flatMap((id) => offered.find((work) => work.id === id) ?? []);

  /** @param {StoredWork} work @returns {Markup} */
  function choice(work) {
    const title = pool.pools.titleOf(work);
    const checked = chosen.includes(work.id);
    const disabled = !checked && chosen.length >= settings.most;
    const box = {
      type: "checkbox",
      "data-compare": work.id,
      checked,
      ...(disabled && { disabled }),
    };
    const hasTwin = offered.some((other) => other !== work && pool.pools.titleOf(other) === title);
    /** @type {Markup[]} */
    const when = hasTwin ? [["small", {}, pool.pools.whenSaved(work)]] : [];
    return ["label", { key: work.id, title }, ["input", box], ["bdi", {}, title], ...when];
  }

  function ask() {
    const { words } = settings;
    const pools = ticked().map(({ draft, ops }) => ({ draft, ops }));
    wanted = pools.length > 1 ? { pools } : null;
    const waiting = wanted ? pool.words.working : words[offered.length > 1 ? "choose" : "only_one"];
    pool.paint({
      "compare-choices": offered.length > 1 ? offered.map(choice) : [],
      "compare-sheet": [["p", { class: "muted" }, waiting]],
    });
    one("#compare-print").disabled = true;
    one("#compare-sheet").ariaBusy = String(Boolean(wanted));
    send();
  }

  const send = pool.channel(
    "compare",
    () => wanted,
    (reply, { pools }) => {
      if (pools !== wanted?.pools) return;
      const goesOn = reply.checkpoint && one("#compare-dialog").open;
      wanted = goesOn ? { pools, checkpoint: reply.checkpoint } : null;
      if (reply.error === undefined) pool.paint(reply.panels);
      else pool.paint({ "compare-sheet": [["p", { class: "callout warn" }, reply.error]] });
      one("#compare-sheet").ariaBusy = String(Boolean(wanted));
      if (all("#compare-sheet table").length) fitToPage();
      send();
    },
  );

  /** Lays the sheet out as on paper for a moment, to fit it to one page. The type gets smaller for
   * as long as it is easy to read, and then the last terms are only named. */
  function fitToPage() {
    const sheet = one("#compare-sheet");
    const terms = all(".terms [data-row]", sheet);
    /** @type {string[]} */
    const named = [];
    let points = LARGEST_POINTS;
    sheet.classList.add("on-paper");
    sheet.style.setProperty("--on-paper", `${points}pt`);
    while (sheet.offsetHeight > PAGE_HEIGHT && points > 1) {
      const last = points <= SMALL_POINTS && terms.pop();
      if (last) {
        last.classList.add("off-paper");
        named.unshift(one("th", last).textContent);
        const said = pool.format.message(settings.words.more_terms, { terms: named.join(" · ") });
        pool.morph(one("#compare-more"), [said]);
      } else {
        points -= 0.25;
        sheet.style.setProperty("--on-paper", `${points}pt`);
      }
    }
    sheet.classList.remove("on-paper");
    one("#compare-print").disabled = false;
  }

  dash_clientside.pool.compare = (given) => {
    settings = given;
    delegate("click", "#duplicate", duplicate);
    delegate("click", "#compare", () => pool.draft && show());
    // Undo works from the keyboard, behind the dialog.
    pool.on("work", () => one("#compare-dialog").open && show());
    delegate("click", "#compare-print", () => print());
    delegate("change", "[data-compare]", ({ dataset, checked }) => {
      chosen = chosen.filter((id) => id !== dataset.compare);
      if (checked) chosen.push(dataset.compare);
      ask();
    });
  };
})();
