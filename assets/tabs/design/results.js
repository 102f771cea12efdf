// The results half of the Design tab. It asks only after the conditions are on screen, and hands
// back what it already shows, so that an edit costs only the accounts that it changed.
(() => {
  const pool = (window.pool ??= {});
  const SLOW_MS = 700;
  let options = { log: false, sort: null, chosen: null };
  let memo = { standings: {}, charts: {} };
  let [ask, asked, timer] = [null, null, null];
  const card = () => document.getElementById("results");

  function request() {
    if (pool.tab !== "design" || !pool.draft) return null;
    asked = pool.draft;
    timer ??= setTimeout(() => (card().ariaBusy = "true"), SLOW_MS);
    return { draft: asked, ...options, ...memo };
  }

  function show(reply, sent, outdated) {
    if (reply.error) pool.notify(reply.error, true);
    else {
      memo = reply.memo;
      pool.paint(reply.panels);
      const lead = [...card().querySelectorAll("#headline, #answer > .callout")];
      pool.paint({ lead: lead.map((part) => ["p", { class: part.className }, part.textContent]) });
    }
    card().classList.toggle("failed", Boolean(reply.error));
    pool.emit("results");
    if (reply.more) ask();
    else if (!outdated) {
      clearTimeout(timer);
      [timer, card().ariaBusy] = [null, null];
    }
  }

  function download(control) {
    const chart = control.closest("figure").querySelector(".js-plotly-plot");
    const { name, title } = control.dataset;
    const layout = structuredClone(chart.layout);
    const legend = { orientation: "h", x: 0, y: -0.16, yanchor: "top" };
    Object.assign(layout, { showlegend: true, legend, title: { text: title, x: 0.02 } });
    Object.assign(layout.margin, { t: 60, b: 50, l: 70 });
    layout.font.size = 14;
    const filename = name.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") || "chart";
    const image = { format: "png", width: 900, height: 560, scale: 2, filename };
    Plotly.downloadImage({ data: chart.data, layout }, image);
  }

  pool.on("start", () => {
    ask = pool.channel("results", request, show);
    pool.on("work", ({ isNew }) => {
      if (isNew) options = { ...options, sort: null, chosen: null };
      // First let the browser paint the conditions.
      requestAnimationFrame(() => setTimeout(ask));
    });
    pool.hasResults = () => asked === pool.draft && !timer;
    pool.on("place", () => asked !== pool.draft && ask());
    pool.delegate("click", "[data-set]", (control) => {
      Object.assign(options, JSON.parse(control.dataset.set));
      ask();
    });
    pool.delegate("change", "#log-scale", (control) => {
      options.log = control.checked;
      ask();
    });
    pool.delegate("change", "[data-chart]", ({ dataset, checked }) => {
      // A late reply may have cleared a tick on screen that is still to be drawn.
      const ticked = [...document.querySelectorAll("[data-chart]:checked")];
      const before = (timer && options.chosen) || ticked.map((box) => box.dataset.chart);
      options.chosen = before.filter((name) => name !== dataset.chart);
      if (checked) options.chosen.push(dataset.chart);
      ask();
    });
    pool.delegate("click", "#to-results", () => {
      card().focus({ preventScroll: true });
      card().scrollIntoView();
    });
    pool.delegate("click", "[data-png]", download);
  });
})();
