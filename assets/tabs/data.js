// The Data tab. The file, its columns and the fit stay here in memory, and each change sends only
// what its step needs: see callbacks/tabs/data.py.
(() => {
  const { one, all, closest, delegate } = pool;
  const STAGES = ["open", "read", "view"]; // each feeds the next
  const PANELS = ["source", "columns", "rows", "pending", "members", "drift", "sizes"];
  /** @type {Record<string, string[]>} The choices that are made afresh when a column changes. */
  const DEPENDENT = {
    status: ["rows"],
    amount: ["decimal", "scale", "sign", "amount_is"],
    date: ["date_order"],
    member: ["bands", "join"],
    version: ["versions"],
    exposure: ["exposure_unit"],
  };
  const MAIN_ROLES = ["member", "amount", "date", "claim"]; // the other roles follow from these
  const TYPED = [
    "periods",
    "currency",
    "households",
    "no_claims",
    "inflation",
    "membership",
    "ceiling",
  ];
  const MOST_LETTERS = 200; // the server takes no longer name
  /** @typedef {Record<string, unknown>} Settings */
  /** @type {Set<string>} */
  const due = new Set();
  /** @type {DataReply & {open?: ClaimsFile, view?: Settings}} The file on show, and its results. */
  let held = {};
  /** @type {ClaimsFile | null} A file, sheet or alphabet that is yet to open. */
  let opening = null;
  /** @type {{step: string, from: object | null} | null} */
  let sent = null;
  let withClaims = false; // whether the server has asked for them
  /** @type {DataWords} */
  let words;
  /** @type {Markup[]} */
  let questions = [];
  const ask = pool.channel("data", request, answered);

  /** @param {string} step */
  function want(step) {
    due.add(step);
    ask();
    showProgress();
  }

  function showProgress() {
    const step = opening ? "open" : (sent?.step ?? [...due][0]);
    const box = one("#data-progress");
    const bar = one("progress", box);
    const { open, read, view, use, download } = words;
    box.hidden = !step;
    one("#data-tab").ariaBusy = step ? "true" : null;
    one("span", box).textContent = step ? ({ open, read, view, use }[step] ?? download) : "";
    bar.value = (STAGES.indexOf(step) + 0.5) / STAGES.length;
    bar.hidden = !STAGES.includes(step);
    one("button", box).hidden = step !== "open";
    tellReview();
  }

  // The review of a year opens its file through this tab, and asks the same questions.
  function tellReview() {
    pool.emit("claims-reader", {
      name: held.open?.name ?? held.title ?? "",
      progress: held.claims && !opening ? "" : (one("#data-progress span").textContent ?? ""),
      error: one("#data-error").textContent ?? "",
      questions,
    });
  }

  /** @param {string | null} text */
  function showError(text) {
    Object.assign(one("#data-error"), { hidden: !text, textContent: text ?? "" });
    tellReview();
  }

  /** @param {string} step */
  function body(step) {
    if (step === "open") return opening;
    if (step === "read" || step === "left-out") {
      if (!held.read || !held.table) return null;
      const [read, table] = [{ ...held.read, settings: held.view }, held.table];
      if (read.reconsider) return { ...read, table };
      const across = Object.keys(read.across)
        .map(Number)
        .filter((index) => read.across[index]);
      const used = [...Object.values(read.columns).filter((index) => index !== ""), ...across];
      const columns = Object.fromEntries(used.map((index) => [index, table.columns[index]]));
      return { ...read, table: { ...table, columns } };
    }
    if (step !== "view" && step !== "use") return {};
    const { fit, origin, view: settings, title } = held;
    const claims = withClaims ? held.claims : null;
    withClaims = false;
    return fit ? { fit, origin, settings, title, claims } : null;
  }

  function request() {
    for (const step of [...STAGES.filter((stage) => due.has(stage)), ...due]) {
      const content = due.delete(step) && body(step);
      if (!content) continue;
      sent = { step, from: step === "open" ? opening : held };
      return { ...content, step };
    }
    return null;
  }

  /** @param {typeof held} next */
  function hold(next) {
    [held, questions] = [next, []];
    one("#data-tab").toggleAttribute("data-open", Boolean(held.table));
    for (const panel of PANELS)
      if (panel !== "source" || !held.table) pool.paint({ [`data-${panel}`]: [] });
    pool.store("claims", null);
  }

  // For the review, which must go by the same time and currency as this tab.
  function shareClaims() {
    const { periods, typed_in, currency } = held.view ?? {};
    const typed = { periods, typed_in, currency };
    pool.store("claims", held.claims ? { ...held.claims, typed } : null);
  }

  /** What was typed beside the claims on show, if it goes for these too. @param {ClaimsFile} next */
  function settingsFor(next) {
    const { open: last, view = {} } = held;
    if (!last) return {};
    const sameFile = last.content === next.content;
    if (sameFile && last.sheet === next.sheet) return view;
    // A file of the same name has mostly been corrected. Pasted rows all have one name.
    const stays = sameFile || (last.name === next.name && next.name !== words.pasted);
    if (TYPED.some((key) => view[key])) pool.notify(stays ? words.kept : words.cleared);
    return stays ? view : {};
  }

  /** @param {string} step @param {DataReply} reply */
  function take(step, reply) {
    if (reply.is_pool && opening?.content) {
      const { content, name = "" } = opening;
      stopOpening();
      unzipped(content).then((blob) => pool.emit("pool-file", new File([blob], name)));
    } else if (step === "open" && opening && reply.read) {
      // Another alphabet or language is the same table, so the user's choices still fit it.
      const same = held.open?.content === opening.content && held.open?.sheet === opening.sheet;
      const kept = same && (!held.table || held.open?.encoding !== opening.encoding) && held.read;
      const read = kept
        ? { ...kept, preview: reply.read.preview, join: held.table ? undefined : kept.join }
        : reply.read;
      hold({ ...reply, open: opening, read, view: settingsFor(opening) });
      [opening, one("#data-paste").hidden] = [null, true];
      one("textarea", one("#data-paste")).value = "";
      due.add("read");
    } else if (step === "read") {
      Object.assign(held, { fit: reply.fit, origin: reply.origin, claims: reply.claims });
      Object.assign(held.read ?? {}, reply.read);
      shareClaims();
      if (reply.fit) due.add("view");
    } else if (reply.needs_claims) {
      withClaims = true;
      due.add(step);
    } else if (reply.fit) held.fit = reply.fit;
    const focused = document.activeElement;
    const asked = one("#data-pending").textContent;
    pool.paint(reply.panels);
    questions = reply.panels?.["data-pending"] ?? questions;
    if (one("#data-pending").textContent !== asked) showQuestion();
    if (!focused?.isConnected) one("#data-answer").focus({ preventScroll: true });
    if (reply.file) pool.download(reply.file.name, "text/csv", reply.file.text);
  }

  // On a phone the question stands below the file's panels, where it would go unseen.
  function showQuestion() {
    const panel = one("#data-pending");
    if (!panel.querySelector("h2")) return;
    const { top, bottom } = panel.getBoundingClientRect();
    if (top < 0 || bottom > innerHeight) panel.scrollIntoView({ block: "start" });
  }

  /** @param {string} step @param {string} error */
  function fail(step, error) {
    due.delete("use");
    if (step === "open") {
      stopOpening();
      showError(error);
    } else if (step === "read") {
      // The fit on show is that of other choices.
      const stale = ["members", "drift", "sizes", "rows"].map((panel) => [`data-${panel}`, []]);
      take(step, { panels: Object.fromEntries(stale) });
      showError(error);
    } else pool.notify(error, true);
  }

  /** @param {Reply<DataReply>} reply */
  function answered(reply) {
    if (!sent) return;
    const { step, from } = sent;
    sent = null;
    const upTo = STAGES.slice(1, STAGES.indexOf(step) + 1);
    const stale = from !== (step === "open" ? opening : held) || upTo.some((s) => due.has(s));
    // A pool that was asked for is still to be made.
    if (stale && reply.needs_claims && from === held) due.add(step);
    if (!stale) reply.error ? fail(step, reply.error) : take(step, reply);
    ask();
    showProgress();
  }

  /** @param {ClaimsFile} wanted */
  function open(wanted) {
    showError(null);
    opening = wanted;
    want("open");
  }

  function stopOpening() {
    opening = null;
    pool.paint(held.panels);
    showProgress();
  }

  /** @param {string} content */
  function unzipped(content) {
    const zipped = new Blob([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))]);
    return new Response(zipped.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
  }

  /** @param {Blob} file @param {string} name @param {boolean} [asClaims] Whatever it looks like. */
  async function openFile(file, name, asClaims = false) {
    if (file.size > words.most_bytes) return showError(words.too_large);
    const mine = { name: [...name].slice(0, MOST_LETTERS).join(""), as_claims: asClaims };
    opening = mine;
    due.delete("open");
    showProgress();
    try {
      const zipped = await new Response(
        file.stream().pipeThrough(new CompressionStream("gzip")),
      ).blob();
      const reader = new FileReader();
      await new Promise((onload, onerror) =>
        Object.assign(reader, { onload, onerror }).readAsDataURL(zipped),
      );
      if (opening === mine) open({ ...mine, content: String(reader.result).split(",").pop() });
    } catch {
      if (opening === mine) fail("open", words.unreadable);
    }
  }

  /** @param {string} text */
  const openText = (text) => openFile(new Blob([text]), words.pasted);

  // A path is a stage, then keys into its settings.
  /** @param {string[]} path @param {unknown} value */
  function set([stage, ...keys], value) {
    if (stage === "open") {
      const header = keys[0] === "sheet" ? undefined : held.open?.header;
      return open({ ...held.open, header, [keys[0]]: value });
    }
    if (value === "?" && keys[0] === "columns") return;
    showError(null);
    const last = keys[keys.length - 1];
    let part = (stage === "read" ? held.read : held.view) ?? {};
    for (const key of keys.slice(0, -1)) {
      // Keys can be users' names, so these objects inherit none.
      part[key] ??= Object.create(null);
      part = /** @type {Settings} */ (part[key]);
    }
    part[last] = value;
    if (stage === "view" && keys[0] === "periods") part.typed_in = part.period ?? "year";
    if (stage === "view" && keys[0] === "period") delete part.swing; // it was for the old period
    if (stage === "view" && ["periods", "currency"].includes(keys[0])) shareClaims();
    if (keys[0] === "columns" && held.read) columnChosen(held.read, last);
    due.add(stage);
  }

  /** @param {ClaimsChoices} read @param {string} role */
  function columnChosen(read, role) {
    read.named = [...new Set([...(read.named ?? []), role])];
    read.reconsider ||= MAIN_ROLES.includes(role);
    for (const choice of DEPENDENT[role] ?? []) {
      delete read[choice];
      delete read.answers?.[choice];
    }
  }

  /** @param {Field<"claims">} control @returns {string[]} */
  const pathOf = (control) => JSON.parse(control.dataset.claims);
  const picker = Object.assign(document.createElement("input"), { type: "file" });
  picker.accept = ".csv,.tsv,.txt,.xlsx,.xlsm,.xlsb,.xls,.ods";
  picker.onchange = () => picker.files?.[0] && openFile(picker.files[0], picker.files[0].name);

  /** @type {Record<string, () => void>} */
  const actions = {
    choose() {
      picker.value = "";
      picker.click();
    },
    paste() {
      one("#data-paste").hidden = !one("#data-paste").hidden;
      one("textarea", one("#data-paste")).focus();
    },
    pasted: () => openText(one("textarea", one("#data-paste")).value),
    example: () => open({}),
    use: () => sent?.step === "use" || want("use"),
    cancel: stopOpening,
    questions() {
      one("#data-drift").scrollIntoView({ block: "center" });
      const raised = one("#data-drift").querySelector(".asked > .warn")?.parentElement;
      raised?.querySelector("input")?.focus({ preventScroll: true });
    },
    refresh: () => want("view"),
    join() {
      const lists = all("#data-join select");
      const [name, member] = lists.map((list) => list.value);
      if (!name || !member || name === member) return pool.notify(words.choose_two, true);
      for (const list of lists) list.value = "";
      set(["read", "join", name], member);
      want("read");
    },
    forget() {
      due.clear();
      hold({});
      showError(null);
      one("#data-tab button").focus();
    },
  };

  /** @param {ClipboardEvent} event */
  function onPaste(event) {
    if (pool.tab !== "data") return;
    const { target, clipboardData } = event;
    const text = clipboardData?.getData("text/plain").trimEnd() ?? "";
    const boxes = all("#data-members td input");
    const first = boxes.indexOf(/** @type {Field<"claims">} */ (target));
    if (!text.includes("\n")) return;
    if (first >= 0) {
      const [lines, below] = [text.split(/\r?\n/), boxes.slice(first)];
      event.preventDefault();
      if (lines.length > below.length) return pool.notify(words.too_many_lines, true);
      lines.forEach((line, index) => {
        const box = below[index];
        box.value = line.slice(0, box.maxLength);
        set(pathOf(box), box.value);
      });
      want("view");
    } else if (!closest(target, "input, textarea")) openText(text);
  }

  // In the capture phase: on this tab a dropped file is claims, and not a scenario.
  /** @param {DragEvent} event */
  function onDrag(event) {
    if (pool.tab !== "data" || !event.dataTransfer?.types.includes("Files")) return;
    const file = event.type === "drop" ? event.dataTransfer.files[0] : null;
    if (file && /\.json$/i.test(file.name)) return;
    event.preventDefault();
    event.stopPropagation();
    if (file) openFile(file, file.name);
  }

  dash_clientside.pool.dataWords = (given) => {
    words = given;
    pool.morph(one("#data-paste"), words.paste_box);
    held =
      pool.carried("claims", () => ({ open: held.open, read: held.read, view: held.view })) ?? {};
    if (held.open) open(held.open);
    delegate("click", "[data-claims-do]", ({ dataset: { claimsDo: action } }) =>
      actions[action] ? actions[action]() : want(action),
    );
    delegate("change", "[data-claims]", (control) => {
      set(pathOf(control), control.type === "checkbox" ? control.checked : control.value);
      ask();
      showProgress();
    });
    delegate("click", "[data-claims-set]", (control) => {
      for (const path of JSON.parse(control.dataset.claimsSet)) set(path.slice(0, -1), path.at(-1));
      ask();
      showProgress();
    });
    pool.on("claims-file", (file) => {
      if (!all(".tab-content.showing #time_review.showing").length) pool.go({ tab: "data" });
      openFile(file, file.name || words.pasted, true);
    });
    document.addEventListener("paste", onPaste);
    window.addEventListener("dragover", onDrag, true);
    window.addEventListener("drop", onDrag, true);
  };
})();
