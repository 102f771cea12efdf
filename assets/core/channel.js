// Talking to the server: one request at a time on each channel, and none lost while offline.
(() => {
  const pool = (window.pool ??= {});
  const scripts = ((window.dash_clientside ??= {}).pool ??= {});
  const channels = {};
  const asking = new Set(); // the channels that wait for a reply
  let serial = 0;

  pool.store = (id, data) => window.dash_clientside.set_props(id, { data });
  pool.emit = (name, detail) => document.dispatchEvent(new CustomEvent(`pool:${name}`, { detail }));
  pool.on = (name, listener) => document.addEventListener(`pool:${name}`, (e) => listener(e.detail));

  // `ask` gives the request when its turn comes, so a burst of edits makes one more request, not
  // many. `answered` also learns whether a newer request is waiting.
  pool.channel = (name, ask, answered) => {
    let flying = null;
    let wanted = false;
    const send = () => {
      wanted = Boolean(flying);
      const request = flying ? null : ask();
      if (!request) return;
      flying = { ...request, serial: ++serial };
      asking.add(name);
      pool.store(`${name}-request`, { ...flying });
    };
    channels[name] = (reply) => {
      if (!flying || (reply.serial ?? flying.serial) !== flying.serial) return;
      const [request, outdated] = [flying, wanted];
      [flying, wanted] = [null, false];
      asking.delete(name);
      try {
        answered(reply, request, outdated);
      } finally {
        if (outdated && !flying) send();
      }
    };
    return send;
  };
  pool.isAsking = () => asking.size > 0;
  scripts.receive = (reply) => void channels[reply?.channel]?.(reply);

  // No callback changes anything on the server, so any of them can be sent again.
  const plainFetch = window.fetch.bind(window);
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  const isDown = (response) => !response || [502, 503, 504].includes(response.status);
  let outage = null;

  async function isUp(url) {
    const health = url.replace(/_dash-update-component.*/, "healthz");
    const options = { cache: "no-store", signal: AbortSignal.timeout(8000) };
    const body = await plainFetch(health, options).then((r) => r.text()).catch(() => "");
    return body.trim() === "OK";
  }

  // Resolves to whether the server really was out of reach.
  async function waitForServer(url) {
    const banner = document.getElementById("offline");
    let wait = 0;
    while (!(await isUp(url))) {
      banner.hidden = false;
      await pause((wait = Math.min(wait + 500, 3000)));
    }
    banner.hidden = true;
    outage = null;
    return wait > 0;
  }

  const recovered = (url) => (outage ??= waitForServer(String(url)));

  // A link that drops packets gives no error, so a slow request has the server checked. Once the
  // server is back the request is broken off, to be sent again; but a long upload is left to run.
  async function whole(url, options) {
    const controller = new AbortController();
    const isShort = (options.body.size ?? options.body.length) < 1e6;
    const watch = setInterval(async () => {
      if (isShort && (await recovered(url))) controller.abort();
    }, 8000);
    try {
      const response = await plainFetch(url, { ...options, signal: controller.signal });
      await response.clone().arrayBuffer(); // a reply can break off half way
      clearInterval(watch);
      return response;
    } catch {
      clearInterval(watch);
      return null;
    }
  }

  async function channelOf(body) {
    const packed = body instanceof Blob || ArrayBuffer.isView(body);
    const stream = packed && new Blob([body]).stream().pipeThrough(new DecompressionStream("gzip"));
    const text = packed ? await new Response(stream).text() : String(body);
    return text.match(/"output":"(\w+)-reply\.data"/)?.[1];
  }

  window.fetch = async (url, options) => {
    if (!String(url).includes("_dash-update-component")) return plainFetch(url, options);
    let response = null;
    // A request that fails three times against a healthy server is at fault itself.
    for (let strikes = 0; strikes < 3; ) {
      response = await whole(url, options);
      if (!isDown(response)) break;
      if (!(await recovered(url))) await pause(300 * ++strikes);
    }
    if (response?.ok) return response;
    const explained = response?.headers.get("Content-Type")?.startsWith("text/plain");
    const words = pool.words[response?.status === 413 ? "too_large" : "failed"];
    const error = (explained && (await response.text())) || words;
    const waiting = channels[await channelOf(options.body)];
    if (waiting) setTimeout(() => waiting({ error, unanswered: true }));
    else pool.notify(error, true);
    return new Response(null, { status: 204 });
  };
})();
