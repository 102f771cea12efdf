// Presentation mode: large type and thick lines on every tab. The stylesheet sees to the page.
// plotly lays its charts out from numbers, so those are enlarged on their way in.
(() => {
  /** @type {WeakMap<object, number>} A figure that is drawn again must not grow again. */
  const originals = new WeakMap();
  const [TYPE, LINES, MARKS] = [1.5, 2, 1.5];
  const KEPT = "pool-designer:presenting";
  pool.presenting = false;

  // The mode outlasts a reload of this browser tab, unless the browser refuses to store anything.
  /** @param {boolean} [on] */
  function kept(on) {
    try {
      if (on !== undefined) sessionStorage.setItem(KEPT, String(on));
      return sessionStorage.getItem(KEPT) === "true";
    } catch {
      return false;
    }
  }

  /**
   * @param {{width?: number, size?: number} | undefined} part
   * @param {"width" | "size"} key
   * @param {number} factor
   */
  function scale(part, key, factor) {
    if (typeof part?.[key] !== "number") return;
    const original = originals.get(part) ?? part[key];
    originals.set(part, original);
    part[key] = original * (pool.presenting ? factor : 1);
  }

  /** @param {Trace[]} [data] @param {Layout} [layout] */
  function resize(data, layout) {
    for (const trace of data ?? []) {
      scale(trace.line, "width", LINES);
      scale(trace.marker, "size", MARKS);
    }
    for (const shape of layout?.shapes ?? []) scale(shape.line, "width", LINES);
    const titles = [layout?.xaxis?.title, layout?.yaxis?.title];
    for (const part of [layout, ...titles]) scale(part?.font, "size", TYPE);
  }

  /** @param {boolean} on */
  function present(on) {
    pool.presenting = on;
    kept(on);
    document.documentElement.classList.toggle("presenting", on);
    pool.one("#present").ariaPressed = String(on);
    if (!on && document.activeElement?.id === "leave-presenting") {
      pool.one(".top-bar nav [aria-current]").focus();
    }
    for (const chart of pool.all(".js-plotly-plot")) {
      resize(chart.data, chart.layout);
      if (chart._fullLayout) Plotly.redraw(chart);
    }
  }

  pool.on("start", () => {
    const draw = Plotly.react;
    Plotly.react = (chart, data, layout, ...rest) => {
      Array.isArray(data) ? resize(data, layout) : resize(data?.data, data?.layout);
      return draw(chart, data, layout, ...rest);
    };
    if (kept()) present(true);
    pool.delegate("click", "#present", () => present(!pool.presenting));
    pool.delegate("click", "#leave-presenting", () => present(false));
  });
})();
