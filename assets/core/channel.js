// Talking to the server: one request at a time on each channel, and none lost while offline.
(() => {
  /** @type {Record<string, (reply: ReplyHeader) => void>} */
  const receivers = {};
  /** @type {Set<string>} The channels that wait for a reply. */
  const asking = new Set();
  let lastSerial = 0;

  pool.channel = (name, ask, answered) => {
    /** @type {ReturnType<typeof ask>} */
    let sent = null;
    let serial = 0;
    let wanted = false;
    const send = () => {
      wanted = Boolean(sent);
      const request = sent ? null : ask();
      if (!request) return;
      [sent, serial] = [{ ...request }, ++lastSerial];
      asking.add(name);
      pool.store(`${name}-request`, { ...request, serial });
    };
    receivers[name] = (reply) => {
      if (!sent || (reply.serial ?? serial) !== serial) return;
      const [request, outdated] = [sent, wanted];
      [sent, wanted] = [null, false];
      asking.delete(name);
      try {
        answered(/** @type {Parameters<typeof answered>[0]} */ (reply), request, outdated);
      } finally {
        if (outdated && !sent) send();
      }
    };
    return send;
  };
  pool.isAsking = () => asking.size > 0;
  dash_clientside.pool.receive = (reply) => {
    if (reply?.channel) receivers[reply.channel]?.(reply);
  };

  // No callback changes anything on the server, so any of them can be sent again.
  const plainFetch = window.fetch.bind(window);
  /** @param {number} ms */
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  /** @type {Promise<boolean> | null} */
  let outage = null;

  /** @param {string} url */
  async function isUp(url) {
    const health = url.replace(/_dash-update-component.*/, "healthz");
    const body = await plainFetch(health, { cache: "no-store", signal: AbortSignal.timeout(8000) })
      .then((response) => response.text())
      .catch(() => "");
    return body.trim() === "OK";
  }

  /** @param {string} url */
  async function waitForServer(url) {
    const banner = pool.one("#offline");
    let wait = 0;
    while (!(await isUp(url))) {
      banner.hidden = false;
      wait = Math.min(wait + 500, 3000);
      await pause(wait);
    }
    banner.hidden = true;
    outage = null;
    return wait > 0;
  }

  /** Waits for the server, and says whether it really was out of reach. @param {string} url */
  function recovered(url) {
    outage ??= waitForServer(url);
    return outage;
  }

  // A link that drops packets gives no error, so a slow request has the server checked. Once the
  // server is back the request is broken off, to be sent again; but a long upload is left to run.
  /** @param {string} url @param {RequestInit} options */
  async function fetchWhole(url, options) {
    const controller = new AbortController();
    const watch = setInterval(async () => {
      const isShort = (await new Response(options.body).blob()).size < 1e6;
      if (isShort && (await recovered(url))) controller.abort();
    }, 8000);
    try {
      const response = await plainFetch(url, { ...options, signal: controller.signal });
      await response.clone().arrayBuffer(); // a reply can break off half way
      return response;
    } catch {
      return null;
    } finally {
      clearInterval(watch);
    }
  }

  /** @param {RequestInit} options */
  async function channelOf({ body }) {
    const unpacked =
      typeof body === "string"
        ? body
        : new Response(body).body?.pipeThrough(new DecompressionStream("gzip"));
    const text = await new Response(unpacked).text();
    return text.match(/"output":"(\w+)-reply\.data"/)?.[1] ?? "";
  }

  window.fetch = async (target, options = {}) => {
    const url = String(target);
    if (!url.includes("_dash-update-component")) return plainFetch(target, options);
    let response = null;
    // A request that fails three times against a healthy server is at fault itself.
    for (let strikes = 0; strikes < 3; ) {
      response = await fetchWhole(url, options);
      if (response && ![502, 503, 504].includes(response.status)) break;
      if (!(await recovered(url))) await pause(300 * ++strikes);
    }
    if (response?.ok) return response;
    const explained = response?.headers.get("Content-Type")?.startsWith("text/plain");
    const words = pool.words[response?.status === 413 ? "too_large" : "failed"];
    const error = (explained && (await response?.text())) || words;
    const receive = receivers[await channelOf(options)];
    if (receive) setTimeout(() => receive({ error, unanswered: true }));
    else pool.notify(error, true);
    return new Response(null, { status: 204 });
  };
})();
