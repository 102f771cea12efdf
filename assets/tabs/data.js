// The Data tab. The file, its columns and the fit stay here in memory, and each change sends only
// what its step needs: see callbacks/data.py.
(() => {
  const pool = (window.pool ??= {});
  const scripts = ((window.dash_clientside ??= {}).pool ??= {});
  const STAGES = ["open", "read", "view"]; // each feeds the next
  const PANELS = ["source", "columns", "rows", "pending", "members", "sizes"];
  const byId = (name) => document.getElementById(`data-${name}`);
  const due = new Set();
  let held = {}; // the file on show, and all that has come of it
  let opening = null; // a file, sheet or alphabet that is yet to open
  let [words, ask, flying] = [null, null, null];

  function want(step) {
    due.add(step);
    ask();
    showProgress();
  }

  function showProgress() {
    const step = opening ? "open" : (flying?.step ?? [...due][0]);
    const [text, bar, cancel] = byId("progress").children;
    byId("progress").hidden = !step;
    byId("tab").ariaBusy = step ? "true" : null;
    text.textContent = step ? (words[step] ?? words.download) : "";
    bar.value = (STAGES.indexOf(step) + 0.5) / STAGES.length;
    bar.hidden = !STAGES.includes(step);
    cancel.hidden = step !== "open";
  }

  function showError(text) {
    Object.assign(byId("error"), { hidden: !text, textContent: text ?? "" });
  }

  function body(step) {
    if (step === "open") return opening;
    if (step === "read" || step === "left-out") {
      const used = Object.values(held.read.columns).filter((index) => index !== "");
      const columns = Object.fromEntries(used.map((index) => [index, held.table.columns[index]]));
      return { ...held.read, table: { ...held.table, columns } };
    }
    if (step !== "view" && step !== "use") return {};
    const { fit, origin, view: settings, title } = held;
    const claims = step === "use" && settings.family === "empirical" ? held.claims : null;
    return fit && { fit, origin, settings, title, claims };
  }

  function request() {
    for (const step of [...STAGES.filter((stage) => due.has(stage)), ...due]) {
      const content = due.delete(step) && body(step);
      if (!content) continue;
      flying = { step, from: step === "open" ? opening : held };
      return { ...content, step };
    }
    return null;
  }

  function hold(next) {
    held = next;
    byId("tab").toggleAttribute("data-open", Boolean(held.table));
    for (const panel of PANELS) if (panel !== "source" || !held.table) pool.morph(byId(panel), []);
    pool.store("claims", null);
  }

  function take(step, reply) {
    if (step === "open") {
      // Another alphabet is the same table, so the user's choices still fit it.
      const same = held.open?.content === opening.content && held.open?.sheet === opening.sheet;
      const kept = held.table && same && held.open.encoding !== opening.encoding;
      const read = kept ? { ...held.read, preview: reply.read.preview } : reply.read;
      hold({ ...reply, open: opening, read, view: kept ? held.view : {} });
      [opening, byId("paste").hidden] = [null, true];
      byId("paste").querySelector("textarea").value = "";
      due.add("read");
    } else if (step === "read") {
      Object.assign(held, { fit: reply.fit, origin: reply.origin, claims: reply.claims });
      pool.store("claims", reply.claims ?? null);
      if (reply.fit) due.add("view");
    }
    const focused = document.activeElement;
    if (reply.panels) pool.paint(reply.panels);
    if (!focused.isConnected) byId("answer").focus({ preventScroll: true });
    if (reply.file) pool.download(reply.file.name, "text/csv", reply.file.text);
  }

  function fail(step, error) {
    due.delete("use");
    if (step === "open") {
      stopOpening();
      showError(error);
    } else if (step === "read") {
      // The fit on show is that of other choices.
      take(step, { panels: { "data-members": [], "data-sizes": [], "data-rows": [] } });
      showError(error);
    } else pool.notify(error, true);
  }

  function answered(reply) {
    const { step, from } = flying;
    flying = null;
    const upTo = STAGES.slice(1, STAGES.indexOf(step) + 1);
    const stale = from !== (step === "open" ? opening : held) || upTo.some((s) => due.has(s));
    if (!stale) reply.error ? fail(step, reply.error) : take(step, reply);
    ask();
    showProgress();
  }

  function open(wanted) {
    showError(null);
    opening = wanted;
    want("open");
  }

  function stopOpening() {
    opening = null;
    if (held.panels) pool.paint(held.panels);
    showProgress();
  }

  async function openFile(file, name = file.name) {
    if (file.size > words.most_bytes) return showError(words.too_large);
    const mine = (opening = { name: [...name].slice(0, 200).join("") });
    due.delete("open");
    showProgress();
    try {
      const zipped = await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
      const reader = new FileReader();
      await new Promise((onload, onerror) => Object.assign(reader, { onload, onerror }).readAsDataURL(zipped));
      if (opening === mine) open({ ...mine, content: reader.result.split(",").pop() });
    } catch {
      if (opening === mine) fail("open", words.unreadable);
    }
  }

  const openText = (text) => openFile(new Blob([text]), words.pasted);

  // A path is a stage, then keys into its settings.
  function set([stage, ...keys], value) {
    if (stage === "open") return open({ ...held.open, [keys[0]]: value });
    showError(null);
    const last = keys.pop();
    // Keys can be users' names, so these objects inherit none.
    keys.reduce((part, key) => (part[key] ??= Object.create(null)), held[stage])[last] = value;
    if (keys[0] === "columns") {
      const outdated = { status: "statuses", amount: "decimal", date: "date_order", member: "bands" };
      delete held.read[outdated[last]];
    }
    due.add(stage);
  }

  const pathOf = (control) => JSON.parse(control.dataset.claims);
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  picker.accept = ".csv,.tsv,.txt,.xlsx,.xlsm,.xlsb,.xls,.ods";
  picker.onchange = () => picker.files[0] && openFile(picker.files[0]);

  const actions = {
    choose() {
      picker.value = "";
      picker.click();
    },
    paste() {
      byId("paste").hidden = !byId("paste").hidden;
      byId("paste").querySelector("textarea").focus();
    },
    pasted: () => openText(byId("paste").querySelector("textarea").value),
    example: () => open({}),
    use: () => flying?.step === "use" || want("use"),
    cancel: stopOpening,
    refresh: () => want("view"),
    forget() {
      due.clear();
      hold({});
      showError(null);
      byId("tab").querySelector("button").focus();
    },
  };

  function onPaste(event) {
    if (pool.tab !== "data") return;
    const { target, clipboardData } = event;
    const text = clipboardData.getData("text/plain").trimEnd();
    const boxes = [...byId("members").querySelectorAll("td input")];
    if (!text.includes("\n")) return;
    if (boxes.includes(target)) {
      const [lines, below] = [text.split(/\r?\n/), boxes.slice(boxes.indexOf(target))];
      event.preventDefault();
      if (lines.length > below.length) return pool.notify(words.too_many_lines, true);
      lines.forEach((line, i) => set(pathOf(below[i]), (below[i].value = line.slice(0, 40))));
      want("view");
    } else if (!target.closest?.("input, textarea")) openText(text);
  }

  // In the capture phase: on this tab a dropped file is claims, and not a scenario.
  function onDrag(event) {
    if (pool.tab !== "data" || !event.dataTransfer.types.includes("Files")) return;
    if (event.type === "drop" && /\.json$/i.test(event.dataTransfer.files[0]?.name)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.type === "drop" && event.dataTransfer.files[0]) openFile(event.dataTransfer.files[0]);
  }

  scripts.dataWords = (given) => {
    words = given;
    ask = pool.channel("data", request, answered);
    pool.morph(byId("paste"), words.paste_box);
    pool.delegate("click", "[data-claims-do]", ({ dataset: { claimsDo: action } }) =>
      actions[action] ? actions[action]() : want(action),
    );
    pool.delegate("change", "[data-claims]", (control) => {
      set(pathOf(control), control.type === "checkbox" ? control.checked : control.value);
      ask();
      showProgress();
    });
    pool.delegate("click", "[data-claims-set]", (control) => {
      for (const path of JSON.parse(control.dataset.claimsSet)) set(path.slice(0, -1), path.at(-1));
      ask();
      showProgress();
    });
    pool.on("claims-file", openFile);
    document.addEventListener("paste", onPaste);
    for (const type of ["dragover", "drop"]) window.addEventListener(type, onDrag, true);
  };
})();
