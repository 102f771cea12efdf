// Plays one history in the browser. Each chart holds the whole of it, and is cut off at `now`.
(() => {
  const { one, all, delegate } = pool;
  const card = () => one("#time_history");
  /** @type {HistoryScript} */
  const NO_SCRIPT = { horizon: 0, times: [], lines: [], start: "", end: "" };
  let script = NO_SCRIPT;
  /** @type {[Chart, Trace[]][]} Each chart, with its whole traces. */
  let charts = [];
  let now = 0;
  let frame = 0; // the next animation frame, while playing

  /** @param {number[]} times @param {number} moment */
  const countUpTo = (times, moment) => times.findLastIndex((time) => time <= moment) + 1;

  /** @param {Trace} trace @param {boolean} isBalance */
  function cut(trace, isBalance) {
    const count = countUpTo(trace.x, now);
    const [x, y] = [trace.x.slice(0, count), trace.y.slice(0, count)];
    if (isBalance && count < trace.x.length) {
      const last = count - 1;
      const part = (now - x[last]) / (trace.x[count] - x[last]);
      y.push(y[last] + part * (trace.y[count] - y[last]));
      x.push(now);
    }
    return { ...trace, x, y };
  }

  function describe() {
    const count = countUpTo(script.times, now);
    const line = now >= script.horizon ? script.end : (script.lines[count - 1] ?? script.start);
    const story = one("#time-story");
    if (story.textContent !== line) story.textContent = line;
    one("#time-slider").value = String((1000 * now) / script.horizon);
    for (const note of all("[data-from]", card())) {
      note.hidden = Number(note.dataset.from) > now;
    }
  }

  /** @param {number} moment */
  function show(moment) {
    now = Math.min(moment, script.horizon);
    for (const [chart, traces] of charts) {
      const shown = traces.map((trace, index) => cut(trace, index === 0));
      Plotly.react(chart, shown, chart.layout);
    }
    describe();
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = 0;
    card().classList.remove("playing");
    all("#time-story")[0]?.removeAttribute("aria-live");
  }

  function play() {
    const from = now < script.horizon ? now : 0;
    const length = Math.min(4000 + 600 * script.times.length, 20000);
    const began = performance.now();
    card().classList.add("playing");
    // A screen reader could not keep up; it gets each claim by stepping.
    one("#time-story").ariaLive = "off";
    const tick = () => {
      show(from + (script.horizon * (performance.now() - began)) / length);
      if (now < script.horizon) frame = requestAnimationFrame(tick);
      else pause();
    };
    tick();
  }

  // From the end, the next claim is the first.
  const STEPS = {
    next: () => script.times.find((time) => time > now % script.horizon) ?? script.horizon,
    back: () => script.times.findLast((time) => time < now) ?? 0,
  };

  /** @param {HistoryScript} [given] */
  function load(given) {
    pause();
    script = given ?? NO_SCRIPT;
    card().classList.toggle("unplayable", !given);
    if (!given) return;
    charts = all(".js-plotly-plot", card()).map((chart) => [chart, chart.data]);
    now = script.horizon;
    describe();
  }

  pool.player = { load, pause };

  pool.on("start", () => {
    delegate("click", "[data-player]", ({ dataset }) => {
      const wasPlaying = frame !== 0;
      pause();
      if (script === NO_SCRIPT) return;
      if (dataset.player !== "play") show(STEPS[dataset.player]());
      else if (!wasPlaying) play();
    });
    delegate("input", "#time-slider", ({ valueAsNumber }) => {
      pause();
      if (script !== NO_SCRIPT) show(script.horizon * (valueAsNumber / 1000));
    });
  });
})();
