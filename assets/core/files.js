// The top bar's Open, Save, Share and Report, and links that hold a pool.
(() => {
  const pool = (window.pool ??= {});
  const scripts = ((window.dash_clientside ??= {}).pool ??= {});
  const byId = (id) => document.getElementById(id);
  const PATIENCE = 500; // ms before work under way is shown
  let words = null;
  let job = null; // what is being opened or saved; a newer one or Cancel replaces it
  let timer = null;
  let refusal = null; // the notice about the last file, which is stale once another is opened

  // A job is a chain of requests: `ask` gives the next, and `answered` says if there are more.
  function runner(channel) {
    let asked = null;
    const ask = () => (asked = job?.channel === channel ? job : null)?.ask();
    const send = pool.channel(channel, ask, (reply, request) => {
      if (!job || job !== asked) return;
      if (asked.answered(reply, request)) send();
      else finish();
    });
    return (title, steps) => {
      finish();
      job = { channel, ...steps };
      byId("busy-title").textContent = title;
      byId("busy-dialog").querySelector("progress").removeAttribute("value");
      timer = setTimeout(() => byId("busy-dialog").showModal(), PATIENCE);
      send();
    };
  }

  function finish() {
    job = null;
    clearTimeout(timer);
    byId("busy-dialog").close();
  }

  function refuse(name, cause) {
    refusal = pool.notify(`${name ? `${name}\n` : ""}${cause}\n${words.unchanged}`, true);
  }

  function open(run, source, file) {
    refusal?.remove();
    run(words.opening, {
      ask: () => ({ ...source, draft: source.link ? null : pool.draft }),
      answered(reply, request) {
        // Once is enough: a reload must keep later edits.
        if (source.link && !reply.unanswered) {
          history.replaceState(null, "", location.pathname + location.search);
        }
        if (pool.tab === "data" && reply.error?.includes(words.other_table)) {
          return void pool.emit("claims-file", file);
        }
        if (reply.error) return refuse(source.name, reply.error);
        // A matrix is added to the pool as it is now, which may have changed meanwhile.
        if (!reply.fresh && request.draft !== pool.draft) return true;
        reply.fresh ? pool.begin(reply.op) : pool.act(reply.op);
        if (!source.link) pool.go({ tab: "design" });
        pool.notify(reply.notice);
      },
    });
  }

  function openFile(run, file, largest) {
    const reader = new FileReader();
    reader.onerror = () => refuse(file.name, words.unreadable);
    reader.onload = () => {
      const content = reader.result.split("base64,")[1] ?? "";
      pool.afterEdits(() => open(run, { name: file.name, content }, file));
    };
    if (file.size > largest) refuse(file.name, words.too_large);
    else reader.readAsDataURL(file);
  }

  // Files come from the Open button, or are dropped on the page.
  function takeFiles(kinds, take) {
    const input = document.body.appendChild(document.createElement("input"));
    Object.assign(input, { type: "file", id: "open-file", accept: kinds, hidden: true });
    input.onchange = () => {
      if (input.files[0]) take(input.files[0]);
      input.value = ""; // so that the same file, once mended, can be chosen again
    };
    pool.delegate("click", "#open", () => input.click());
    for (const type of ["dragover", "drop"]) {
      window.addEventListener(type, (event) => {
        if (!event.dataTransfer.types.includes("Files")) return;
        event.preventDefault();
        if (type === "drop" && event.dataTransfer.files[0]) take(event.dataTransfer.files[0]);
      });
    }
  }

  pool.download = (name, type, content) => {
    const href = URL.createObjectURL(new Blob([content], { type }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };

  function warnIfUnsettled(draft) {
    if (Object.keys(draft.entries).length) pool.notify(words.unsettled);
  }

  function save(run, kind) {
    const [draft, found] = [pool.draft, []];
    let [total, begun] = [null, null];
    run(words.saving, {
      ask() {
        const done = found.length;
        return { draft, kind, done, begun, found: done === total ? found : null };
      },
      answered(reply) {
        if (reply.error) return pool.notify(reply.error, true);
        if (reply.found) {
          found.push(...reply.found);
          [total, begun] = [reply.total, reply.begun ?? null];
          byId("busy-dialog").querySelector("progress").value = found.length / (total + 1);
          return true;
        }
        const bytes = Uint8Array.from(atob(reply.content), (letter) => letter.charCodeAt(0));
        pool.download(reply.name, reply.type, bytes);
        warnIfUnsettled(draft);
        if (reply.notice) pool.notify(reply.notice);
      },
    });
  }

  function askForLink() {
    const local = /^(localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)$/.test(location.hostname);
    return { draft: pool.draft, address: location.origin + location.pathname, local };
  }

  function showLink(reply, request, outdated) {
    if (outdated) return;
    if (reply.error) return pool.notify(reply.error, true);
    pool.paint(reply.panels);
    byId("share-dialog").showModal();
    byId("share-body").querySelector("button").focus();
    warnIfUnsettled(request.draft);
  }

  async function copy(button) {
    const field = byId("share-link");
    field.select();
    // Browsers offer navigator.clipboard only on https and on localhost.
    const written = navigator.clipboard?.writeText(field.value).then(() => true, () => false);
    const copied = (written && (await written)) || document.execCommand("copy");
    button.firstChild.data = copied ? words.copied : words.copy_by_hand;
    (copied ? button : field).focus();
  }

  scripts.files = (settings) => {
    words = settings.words;
    const [opening, saving] = [runner("open"), runner("save")];
    const share = pool.channel("share", askForLink, showLink);
    const openLink = () => /^#pool=/.test(location.hash) && open(opening, { link: location.hash });

    takeFiles(settings.kinds, (file) => openFile(opening, file, settings.largest));
    pool.delegate("click", "#share", () => pool.draft && share());
    pool.delegate("click", "#share-copy", copy);
    pool.delegate("click", "[data-shut]", (button) => button.closest("dialog").close());
    pool.delegate("click", "[data-save]", ({ dataset }) => pool.draft && save(saving, dataset.save));
    // Not on "close", which comes late and could end the next job.
    pool.delegate("click", "#busy-dialog [data-shut]", finish);
    byId("busy-dialog").addEventListener("cancel", finish);
    window.addEventListener("hashchange", openLink);
    // The frame first restores earlier work, so that a link which fails leaves that on show.
    if (pool.words) openLink();
    else pool.on("start", () => setTimeout(openLink));
  };
})();
