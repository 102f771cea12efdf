// Makes `window.pool`, to which the other scripts add. types/pool.d.ts describes all of it.
// Dash loads the scripts in order of folder and name, and this one must come first.
(() => {
  window.pool = /** @type {Pool} */ ({});
  window.dash_clientside ??= /** @type {DashClientside} */ ({});
  dash_clientside.pool = /** @type {StoreListeners} */ ({});

  pool.one = (selector, root = document) => {
    const found = root.querySelector(selector);
    if (!found) throw new ReferenceError(selector);
    return /** @type {Found<typeof selector>} */ (found);
  };
  pool.all = (selector, root = document) =>
    /** @type {Found<typeof selector>[]} */ ([...root.querySelectorAll(selector)]);
  pool.closest = (target, selector) =>
    target instanceof Element
      ? /** @type {Found<typeof selector> | null} */ (target.closest(selector))
      : null;

  pool.delegate = (type, selector, listener) =>
    document.addEventListener(type, (event) => {
      const target = pool.closest(event.target, selector);
      if (target) listener(target, event);
    });

  pool.afterPaint = (action) => requestAnimationFrame(() => setTimeout(action));

  // The history's entry holds more than the storage does, and works where that is blocked.
  const arrived = history.state ?? {};
  /** @type {Record<string, () => unknown>} */
  const leaving = {};
  pool.carried = (name, give) => {
    leaving[name] = give;
    return arrived[name];
  };
  pool.reload = (address) => {
    const state = Object.fromEntries(Object.entries(leaving).map(([name, give]) => [name, give()]));
    try {
      history.replaceState(state, "", address);
    } catch {
      history.replaceState({ ...state, claims: null }, "", address); // too large for this browser
    }
    location.reload();
  };

  pool.store = (id, data) => dash_clientside.set_props(id, { data });
  pool.emit = (name, detail) => document.dispatchEvent(new CustomEvent(`pool:${name}`, { detail }));
  pool.on = (name, listener) =>
    document.addEventListener(`pool:${name}`, (event) => {
      if (event instanceof CustomEvent) listener(event.detail);
    });
})();
