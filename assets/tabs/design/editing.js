// The editing half of the Design tab: the two sheets, fields and buttons, and the dialog.
(() => {
  const pool = (window.pool ??= {});
  const MARK = (1.5).toLocaleString().includes(",") ? "," : ".";
  const byId = (id) => document.getElementById(id);
  const sheets = {};
  let view = null;
  let place = null; // the matrix cell that has the focus
  let dialog = null;
  let fault = -1;
  let cellIsDue = false; // after an edit, the range waits for the curves, which matter more
  let askCell, askDialog;

  // As phrases.share: 100% only if it is, and a ceiling is never overstated. Done here because
  // only the few cells in sight, of up to 40,000, need it.
  function percent(share, round = Math.round) {
    if (share > 0 && share < 1e-8) return `${(100 * share).toExponential(0)}%`;
    const gap = Math.abs(1 - share);
    const digits = gap > 1e-9 && gap < 0.5 ? Math.max(3, -Math.floor(Math.log10(gap))) : 3;
    const places = Math.max(digits - 1 - Math.floor(Math.log10(100 * share || 1)), 0);
    const whole = round(Number((share * 10 ** (places + 2)).toPrecision(12)));
    return `${(whole / 10 ** places).toLocaleString("en", { maximumFractionDigits: 15 })}%`;
  }

  const ceilingOf = (row, column) => view.matrix.room[row] / view.matrix.claims[column];

  function shareCell(row, column) {
    const { matrix, draft } = view;
    const size = matrix.room.length;
    if (row === size) return matrix.footer[column + 1] ?? {};
    if (column < 0 || column >= size) return matrix.margins[row]?.[Math.max(column - size + 1, 0)];
    if (row > size) return {};
    const key = `rules/${draft.rule}/matrix/${row}/${column}`;
    if (key in draft.entries) {
      const text = draft.entries[key];
      return { key, text, content: [text], classes: ["share", "bad-entry"], tip: view.reasons[key] };
    }
    const share = (matrix.shares ?? draft.scenario.rules[draft.rule].matrix)[row][column];
    const classes = matrix.classes[matrix.flags[row].charCodeAt(column) - 48];
    const ceiling = ceilingOf(row, column);
    const sign = classes.includes("over-capacity") ? "▲ " : classes.includes("nearly") ? "≈ " : "";
    const note = `${pool.words.ceiling} ${percent(ceiling, Math.floor)}`;
    const pin = ["i", { class: "pin", role: "img", "aria-label": pool.words.pinned }];
    return {
      key,
      text: `${Number((100 * share).toPrecision(15))}%`,
      classes,
      content: [
        ["span", {}, ...(classes.includes("pinned") ? [pin] : []), percent(share)],
        ["small", {}, ...(ceiling < 1 - 1e-9 ? [["span", {}, sign], note] : [])],
      ],
    };
  }

  // With the reader's decimal mark. A fourth decimal keeps 1,125 from being read as thousands.
  const local = (text) => text.replace(".", MARK).replace(/,\d{3}$/, "$&0");
  const holdTools = (held) => [...byId("cell-tools").children].forEach((c) => (c.inert = held));

  const sources = {
    members: {
      name: "members",
      columns: () => view.members.columns,
      rows: () => view.members.rows.length,
      width: () => view.members.columns.length - 1,
      cell: (row, column) => view.members.rows[row]?.[column],
      // A spreadsheet would run a name such as =1+1.
      copy: ({ text, classes }) =>
        classes.includes("number") ? local(text) : text.replace(/^[=+\-@]/, "'$&"),
    },
    matrix: {
      name: "matrix",
      columns: () => view.matrix.columns,
      rows: () => view.matrix.room.length,
      width: () => view.matrix.room.length,
      cell: shareCell,
      copy: ({ text }) => local(text),
      hasFooter: true,
      chose(cell) {
        const next = cell.every((at) => at >= 0 && at < view.matrix.room.length) ? cell : null;
        if (String(next) === String(place)) return;
        place = next;
        holdTools(true);
        if (document.body.hasAttribute("data-pending")) cellIsDue = true;
        else askCell();
      },
    },
  };

  function showWork(reply) {
    view = reply;
    document.querySelector(".design").classList.remove("blank");
    if (reply.isNew) {
      place = null;
      byId("dialog").close();
    }
    for (const [name, source] of Object.entries(sources)) {
      sheets[name] ??= pool.sheet(`${name}-grid`, source);
      sheets[name].then((sheet) => sheet.show());
    }
    pool.paint(reply.panels);
    cellIsDue = true;
    askDialog();
  }

  // The first name takes the focus, so that the next key or paste lands in the sheet.
  function beginNewPool() {
    pool.begin({ op: "replace", scenario: pool.words.new_pool });
    pool.go({ tab: "design" });
    pool.afterEdits(async () => {
      document.querySelector(".design").classList.add("blank");
      if (document.activeElement.closest("#pools")) (await sheets.members).focus(0, 0);
    });
  }

  pool.openDialog = (wanted) => {
    dialog = wanted;
    if (!byId("dialog").open) {
      pool.morph(byId("dialog-body"), []);
      byId("dialog").className = wanted.kind;
      byId("dialog").showModal();
    }
    askDialog();
  };

  function showDialog(reply, request, outdated) {
    if (outdated || !dialog) return;
    if (reply.error) pool.notify(reply.error, true);
    if (!reply.panels) return byId("dialog").close();
    const first = !byId("dialog-body").firstChild;
    pool.paint(reply.panels);
    if (first) byId("dialog-body").querySelector(".choices button, input, select")?.focus();
  }

  // The cell turns red while its share is still being typed. The server reads the text, so that
  // there is one parser.
  function watchTyping() {
    const editor = () => document.querySelector("#matrix-grid .cell-editor:not([hidden])");
    const ask = () => place && editor() && { text: editor().value, ceiling: ceilingOf(...place) };
    const send = pool.channel("typing", ask, (reply, request) => {
      if (editor()?.value === request.text) editor().classList.toggle("too-high", !!reply.over);
    });
    let timer;
    pool.delegate("input", "#matrix-grid input", () => {
      clearTimeout(timer);
      timer = setTimeout(send, 150);
    });
  }

  function perform(control) {
    const op = JSON.parse(control.dataset.op);
    if (control.type === "checkbox") op.on = control.checked;
    if (control.dataset.with) op[control.dataset.with] = byId(control.dataset.with).value;
    if (op.op === "pin" && !op.cells) {
      return sheets.matrix.then((sheet) => {
        const [rows, columns] = sheet.chosen();
        pool.act({ ...op, cells: rows.flatMap((row) => columns.map((column) => [row, column])) });
      });
    }
    pool.act(op, op.op === "show_rule" || op.op === "balance");
    if (op.op === "add_member") {
      pool.afterEdits(async () => (await sheets.members).reveal(view.members.rows.length - 1));
    }
    if ("close" in control.dataset) byId("dialog").close();
  }

  async function jump(target) {
    if (target.dialog) pool.openDialog(target.dialog);
    else if (target.key) document.querySelector(`[data-key="${target.key}"]`)?.focus();
    else {
      if (target.rule !== undefined) pool.act({ op: "show_rule", index: target.rule }, true);
      (await sheets[target.sheet]).focus(...target.at);
    }
  }

  pool.on("start", () => {
    const { delegate } = pool;
    const json = (text) => JSON.parse(text);
    askCell = pool.channel(
      "cell",
      () => ({ draft: place && pool.draft, at: place }),
      (reply, request, outdated) => {
        // The slider is ahead of the draft until its moves are answered.
        const sliding = document.activeElement.id === "slider";
        if (outdated || (sliding && document.body.hasAttribute("data-pending"))) return;
        holdTools(false);
        if (reply.panels) pool.paint(reply.panels);
      },
    );
    askDialog = pool.channel("dialog", () => dialog && { draft: pool.draft, ...dialog }, showDialog);
    watchTyping();
    pool.on("work", showWork);
    pool.on("results", () => {
      if (cellIsDue) setTimeout(askCell, 30);
      cellIsDue = false;
    });

    byId("dialog").addEventListener("close", () => (dialog = byId("dialog").open ? dialog : null));
    delegate("click", "#new-pool", beginNewPool);
    delegate("click", "#dialog-close", () => byId("dialog").close());
    delegate("click", "button[data-op]", perform);
    delegate("change", "input[data-op]", perform);
    delegate("click", "[data-dialog]", ({ dataset }) => pool.openDialog(json(dataset.dialog)));
    delegate("click", "[data-jump]", ({ dataset }) => jump(json(dataset.jump)));
    delegate("click", "[data-copy]", async ({ dataset }) => (await sheets[dataset.copy]).copyAll());
    delegate("click", "#next-fault", () => jump(view.faults[++fault % view.faults.length]));
    delegate("click", "#enlarge", (control) => {
      control.ariaPressed = control.closest(".design").classList.toggle("enlarged");
      control.closest(".card").scrollIntoView({ block: "nearest" });
    });
    delegate("change", "[data-key]", ({ dataset, value }) =>
      pool.act({ op: "type", key: dataset.key, text: value }),
    );
    delegate("input", "[data-ask]", ({ dataset, value }) =>
      pool.openDialog({ ...dialog, [dataset.ask]: value }),
    );
    delegate("input", "#slider", ({ dataset, value }) => {
      const [low, high] = json(dataset.range);
      const exact = low + ((high - low) * value) / 100;
      const short = Number(exact.toFixed(2 - Math.floor(Math.log10(high - low))));
      const share = value % 100 ? Math.min(Math.max(short, low), high) : value > 0 ? high : low;
      pool.drag({ op: "slide", at: json(dataset.at), share });
    });
    for (const type of ["pointerdown", "focusout"]) delegate(type, "#slider", pool.endDrag);
  });
})();
