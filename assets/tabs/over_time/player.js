// Plays one history in the browser. Each chart holds the whole of it, and is cut off at `now`.
(() => {
  const pool = (window.pool ??= {});
  const card = () => document.getElementById("time_history");
  let script = null;
  let charts = [];
  let [now, frame] = [0, null];

  const countUpTo = (times, moment) => times.findLastIndex((time) => time <= moment) + 1;

  function cut(trace, isBalance) {
    const count = countUpTo(trace.x, now);
    const [x, y] = [trace.x.slice(0, count), trace.y.slice(0, count)];
    if (isBalance && count < trace.x.length) {
      const part = (now - x.at(-1)) / (trace.x[count] - x.at(-1));
      y.push(y.at(-1) + part * (trace.y[count] - y.at(-1)));
      x.push(now);
    }
    return { ...trace, x, y };
  }

  function describe() {
    const count = countUpTo(script.times, now);
    const line = now >= script.horizon ? script.end : (script.lines[count - 1] ?? script.start);
    const story = document.getElementById("time-story");
    if (story.textContent !== line) story.textContent = line;
    document.getElementById("time-slider").value = (1000 * now) / script.horizon;
    for (const note of card().querySelectorAll("[data-from]")) {
      note.hidden = Number(note.dataset.from) > now;
    }
  }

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
    frame = null;
    card().classList.remove("playing");
    document.getElementById("time-story")?.removeAttribute("aria-live");
  }

  function play() {
    const from = now < script.horizon ? now : 0;
    const length = Math.min(4000 + 600 * script.times.length, 20000);
    const began = performance.now();
    card().classList.add("playing");
    // A screen reader could not keep up; it gets each claim by stepping.
    document.getElementById("time-story").ariaLive = "off";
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

  function load(given) {
    pause();
    script = given;
    card().classList.toggle("unplayable", !script);
    if (!script) return;
    charts = [...card().querySelectorAll(".js-plotly-plot")].map((chart) => [chart, chart.data]);
    now = script.horizon;
    describe();
  }

  pool.player = { load, pause };

  pool.on("start", () => {
    pool.delegate("click", "[data-player]", ({ dataset }) => {
      const wasPlaying = frame !== null;
      pause();
      if (!script) return;
      if (dataset.player !== "play") show(STEPS[dataset.player]());
      else if (!wasPlaying) play();
    });
    pool.delegate("input", "#time-slider", ({ value }) => {
      pause();
      if (script) show(script.horizon * (value / 1000));
    });
  });
})();
