// The frame of the page: tabs and their addresses, notices, menus, undo and redo.
(() => {
  const pool = (window.pool ??= {});
  const scripts = ((window.dash_clientside ??= {}).pool ??= {});
  const READ_MS = 2500; // a notice that has stood this long has been seen
  const said = new Set(); // the notices that edits gave
  const all = (selector) => [...document.querySelectorAll(selector)];

  // Listens on the whole page, since most elements come and go.
  pool.delegate = (type, selector, listener) =>
    document.addEventListener(type, (event) => {
      const target = event.target.closest?.(selector);
      if (target) listener(target, event);
    });

  pool.notify = (text, bad = false) => {
    const list = document.getElementById("notices");
    for (const old of [...list.children]) if (old.text === text) old.remove();
    while (list.children.length > 2) list.firstChild.remove();
    const notice = list.appendChild(document.createElement("div"));
    Object.assign(notice, { className: bad ? "notice bad" : "notice", text, since: Date.now() });
    const close = { type: "button", class: "quiet", "aria-label": pool.words.close };
    const lines = text.split("\n").map((line) => ["p", {}, `${line} `]);
    pool.morph(notice, [["div", {}, ...lines], ["button", close, "×"]]);
    notice.lastChild.onclick = () => notice.remove();
    if (!bad) setTimeout(() => notice.remove(), 6000 + 50 * text.length);
    // A popover stands above an open dialog.
    list.popover = "manual";
    list.togglePopover?.(false);
    list.togglePopover?.(true);
    return notice;
  };

  function showPlace() {
    const place = Object.fromEntries(new URLSearchParams(location.search));
    const tabs = all(".tab-content").map((section) => section.dataset.tab);
    place.tab = tabs.includes(place.tab) ? place.tab : tabs[0];
    // What was said on one tab would only cover the next.
    for (const notice of place.tab === pool.tab ? [] : all(".notice")) {
      if (Date.now() - notice.since > READ_MS) notice.remove();
    }
    pool.tab = place.tab;
    for (const section of all(".tab-content")) {
      section.classList.toggle("showing", section.dataset.tab === pool.tab);
    }
    for (const link of all(".top-bar nav a")) {
      link.ariaCurrent = link.dataset.go === pool.tab ? "page" : null;
    }
    pool.emit("place", place);
  }

  pool.go = (query) => {
    const search = `?${new URLSearchParams(query)}`;
    const [left, from] = [pool.tab, document.activeElement];
    if (search !== location.search) history.pushState(null, "", search);
    showPlace();
    if (pool.tab === left) return;
    // Another tab starts at its top, and takes over the focus from a control that is now hidden.
    scrollTo(0, 0);
    if (from.closest("main")) document.querySelector(".tab-content.showing").focus({ preventScroll: true });
  };

  function listRecent() {
    const open = pool.storage.homeOf(pool.openId());
    const rows = pool.storage.all().map((record) => {
      const title = String(record.draft?.scenario?.title || pool.words.untitled);
      const style = { dateStyle: "medium", timeStyle: "short" };
      const when = ["small", {}, new Date(record.saved).toLocaleString([], style)];
      const name = ["bdi", {}, title];
      if (record.id === open) return ["div", {}, ["button", { "aria-current": "true" }, name, when]];
      const forget = { "data-forget": record.id, "aria-label": `${pool.words.forget}: ${title}` };
      return ["div", {}, ["button", { "data-recent": record.id }, name, when], ["button", forget, "×"]];
    });
    pool.morph(document.getElementById("recent"), rows);
  }

  function closeMenus(event) {
    for (const menu of all("details.menu[open]")) {
      const inside = event.composedPath().includes(menu);
      const chosen = event.target.closest?.(".menu-items button:not([data-forget], [data-stay])");
      if (!inside || chosen) menu.open = false;
      if (inside && chosen) menu.firstChild.focus();
    }
  }

  function onKey(event) {
    const menu = event.key === "Escape" && document.querySelector("details.menu[open]");
    if (menu) {
      menu.open = false;
      menu.firstChild.focus();
    }
    const { target } = event;
    const typing = target.matches("input:not([type=checkbox], [type=range]), textarea");
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    if (typing && (target.isBeingEdited || !target.dataset.key)) return;
    // An Arabic or Cyrillic keyboard has other letters on these keys.
    const key = (/^[ -~]/.test(event.key) ? event.key : event.code.slice(3)).toLowerCase();
    if (key !== "z" && key !== "y") return;
    event.preventDefault();
    key === "y" || event.shiftKey ? pool.redo() : pool.undo();
  }

  // Saving or sharing straight after typing must take that edit in.
  function holdClick(event) {
    const control = event.target.closest?.("[data-after-edits]");
    if (!control || !document.body.hasAttribute("data-pending")) return;
    event.stopPropagation();
    event.preventDefault();
    pool.afterEdits(() => control.click());
  }

  function onWork({ draft, notices, changed }) {
    const title = draft.scenario.title || pool.words.untitled;
    document.getElementById("pool-title").textContent = title;
    document.title = `${title} – Pool Designer`;
    document.body.toggleAttribute("data-unsettled", Object.keys(draft.entries).length > 0);
    // A refusal goes with the next edit, once there has been time to read it.
    for (const notice of said) {
      if (!changed || Date.now() - notice.since < 6000) continue;
      notice.remove();
      said.delete(notice);
    }
    for (const { text, bad } of notices) said.add(pool.notify(text, bad));
  }

  scripts.notice = ({ text, bad }) => pool.notify(text, bad);
  scripts.command = ({ op, fresh, tab }) => {
    fresh ? pool.begin(op) : pool.act(op);
    if (tab) pool.go({ tab });
  };

  scripts.start = (words) => {
    pool.words = words;
    const address = new URL(location);
    const example = address.searchParams.get("example");
    address.searchParams.delete("example");
    history.replaceState(null, "", address);
    pool.emit("start");
    pool.on("work", onWork);
    showPlace();
    pool.startWork(example);

    window.addEventListener("popstate", showPlace);
    window.addEventListener("click", holdClick, true);
    document.addEventListener("click", closeMenus);
    document.addEventListener("keydown", onKey);
    document.getElementById("pools").addEventListener("toggle", listRecent);
    pool.delegate("click", "#undo", pool.undo);
    pool.delegate("click", "#redo", pool.redo);
    pool.delegate("click", "a[data-go]", (link, event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      pool.go(link.search);
    });
    pool.delegate("click", "[data-example]", ({ dataset }) =>
      pool.begin({ op: "example", name: dataset.example }),
    );
    pool.delegate("click", "[data-recent]", ({ dataset }) => {
      const record = pool.storage.all().find(({ id }) => id === dataset.recent);
      if (record) pool.open(pool.storage.opened(record));
    });
    pool.delegate("click", "[data-forget]", ({ dataset }) => {
      if (confirm(pool.words.confirm_forget)) pool.storage.forget(dataset.forget);
      listRecent();
    });
  };
})();
