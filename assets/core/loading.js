// The first script: it fetches the large libraries behind a progress bar, and then starts Dash.
// callbacks/http/index.py puts it inside the index page, so it cannot use the other scripts.
(() => {
  const box = /** @type {HTMLElement} */ (document.getElementById("loading"));
  const bar = /** @type {HTMLProgressElement} */ (box.querySelector("progress"));
  /** @type {{url: string, size: number}[]} */
  const libraries = JSON.parse(box.dataset.libraries ?? "[]");
  const received = libraries.map(() => 0);
  // The last twentieth stands for drawing the page.
  bar.max = 1.05 * libraries.reduce((sum, { size }) => sum + size, 0);

  /** @param {number} index @param {RequestCache} cache */
  async function download(index, cache) {
    const { url, size } = libraries[index];
    const response = await fetch(url, { cache });
    const reader = response.clone().body?.getReader();
    received[index] = 0;
    for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
      received[index] += part.value.length;
      bar.value = received.reduce((sum, bytes) => sum + bytes);
    }
    // A wifi sign-in page answers any address.
    if (received[index] !== size) throw new RangeError(url);
    return response;
  }

  /** @param {number} index */
  async function load(index) {
    const response = await download(index, "default").catch(async () => {
      await new Promise((done) => setTimeout(done, 2000));
      return download(index, "reload");
    });
    const script = document.createElement("script");
    const timing = /** @type {PerformanceResourceTiming | undefined} */ (
      performance.getEntriesByName(response.url).at(-1)
    );
    // By its address, a cached file keeps its compiled code. Any other might be fetched twice.
    if (timing?.transferSize === 0) script.src = response.url;
    else script.text = await response.text();
    document.head.append(script);
    if (script.src)
      await new Promise((onload, onerror) => Object.assign(script, { onload, onerror }));
  }

  const parsed = new Promise((done, failed) => {
    document.addEventListener("DOMContentLoaded", done);
    // One of our files did not arrive, or something else came in its place.
    const check = (/** @type {ErrorEvent} */ { target, filename }) => {
      const isFile = target instanceof Element && target.matches("script, [rel=stylesheet]");
      const url = isFile ? (target.getAttribute("src") ?? target.getAttribute("href")) : filename;
      if (/\/(assets|_dash-component-suites)\//.test(url ?? "")) failed(url);
    };
    addEventListener("error", check, true);
  });
  Promise.all([parsed, ...libraries.map((_, index) => load(index))])
    .then(() => new DashRenderer())
    .catch(() => box.classList.add("failed"));
  box.querySelector("button")?.addEventListener("click", () => location.reload());
  document.addEventListener("pool:start", () => box.remove());
})();
