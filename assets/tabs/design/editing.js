// The editing half of the Design tab: the two sheets, fields and buttons, and the dialog.
(() => {
  const { one, all, closest, delegate } = pool;
  const { format } = pool;
  /** @type {Record<string, Sheet>} */
  const sheets = {};
  /** @type {EditReply} What is on show. */
  let view;
  /** @type {Place | null} The matrix cell that has the focus. */
  let place = null;
  /** @type {DialogRequest | null} */
  let dialog = null;
  /** @type {Map<string, Cell | undefined>} The grid asks for each cell of a view many times. */
  const written = new Map();
  let fault = -1;
  let cellIsDue = false; // after an edit, the range waits for the curves, which matter more

  /** @param {number} row @param {number} column */
  const ceilingOf = (row, column) =>
    view.matrix.claims[column] ? view.matrix.room[row] / view.matrix.claims[column] : 1;
  /** @param {number} row @param {number} column */
  const shareOf = (row, column) =>
    (view.matrix.shares ?? view.draft.scenario.rules[view.draft.rule].matrix ?? [])[row][column];
  /** @param {number} row @param {number} column */
  const classesOf = (row, column) =>
    view.matrix.classes[view.matrix.flags[row].charCodeAt(column) - 48];

  /** From 0 for no share to 6. An equal share is 3. @param {number} row @param {number} column */
  function shadeOf(row, column) {
    const relative = shareOf(row, column) * view.matrix.room.length;
    return relative && Math.min(Math.max(Math.round(3 + 1.2 * Math.log2(relative)), 1), 6);
  }

  /** @type {SheetSource["cell"]} */
  function shareCell(row, column) {
    const { matrix, draft } = view;
    const size = matrix.room.length;
    if (row === size) return matrix.footer[column + 1] ?? {};
    if (column < 0 || column >= size) return matrix.margins[row]?.[Math.max(column - size + 1, 0)];
    if (row > size) return {};
    const key = `rules/${draft.rule}/matrix/${row}/${column}`;
    if (key in draft.entries) {
      const text = draft.entries[key];
      return {
        key,
        text,
        content: [text],
        classes: ["share", "bad-entry"],
        tip: view.reasons[key],
      };
    }
    const [share, ceiling] = [shareOf(row, column), ceilingOf(row, column)];
    const classes = classesOf(row, column);
    const sign = classes.includes("over-capacity") ? "▲ " : classes.includes("nearly") ? "≈ " : "";
    /** @type {Markup[]} */
    const pin = classes.includes("pinned")
      ? [["i", { class: "pin", role: "img", "aria-label": pool.words.pinned }]]
      : [];
    const most = () => format.message(pool.words.ceiling, { share: format.shareCap(ceiling) });
    const note = ceiling < 1 - 1e-9 ? most() : "";
    const cell = { key, text: format.exactShare(share), classes };
    if (matrix.look === "roomy") {
      /** @type {Markup[]} */
      const under = note ? [["span", {}, sign], note] : [];
      return {
        ...cell,
        content: [
          ["span", {}, ...pin, format.cappedShare(share, ceiling)],
          ["small", {}, ...under],
        ],
      };
    }
    // Where the sign tells that a share is over, there is no room for more digits.
    const brief = format.cappedShare(share, sign ? 1 : ceiling, share < 1e-3 ? 1 : 2);
    return {
      ...cell,
      classes: [...classes, `shade-${shadeOf(row, column)}`],
      content: [...pin, ["b", {}, sign.trim()], brief],
      tip: `${format.cappedShare(share, ceiling)}\n${note}`.trim(),
    };
  }

  /** @param {boolean} held */
  function holdTools(held) {
    for (const tool of all("#cell-tools > *")) tool.inert = held;
  }

  const askCell = pool.channel(
    "cell",
    () => ({ draft: place && pool.draft, at: place }),
    (reply, _request, outdated) => {
      // The slider is ahead of the draft until its moves are answered.
      const sliding = document.activeElement?.id === "slider";
      if (outdated || (sliding && pool.isPending())) return;
      holdTools(false);
      pool.paint(reply.panels);
    },
  );

  /** @type {Record<SheetName, SheetSource>} */
  const sources = {
    members: {
      name: "members",
      next: "#settings",
      rowHeight: () => view.members.rowHeight,
      columns: () => view.members.columns,
      rows: () => view.members.rows.length,
      width: () => view.members.columns.length - 1,
      cell: (row, column) => view.members.rows[row]?.[column],
      copy: ({ text = "", classes }) =>
        classes?.includes("number") && !classes.includes("bad-entry")
          ? format.copiedNumber(text)
          : format.copiedText(text),
    },
    matrix: {
      name: "matrix",
      next: "#cell-tools",
      rowHeight: () => view.matrix.rowHeight,
      columns: () => view.matrix.columns,
      rows: () => view.matrix.room.length,
      width: () => view.matrix.room.length,
      cell(row, column) {
        const key = `${row} ${column}`;
        if (!written.has(key)) written.set(key, shareCell(row, column));
        return written.get(key);
      },
      copy: ({ text = "" }) => format.copiedNumber(text),
      hasFooter: true,
      chose(cell) {
        const next = cell.every((at) => at >= 0 && at < view.matrix.room.length) ? cell : null;
        if (String(next) === String(place)) return;
        place = next;
        holdTools(true);
        if (pool.isPending()) cellIsDue = true;
        else askCell();
      },
    },
  };

  /** @param {PoolEvents["work"]} reply */
  function showWork(reply) {
    view = reply;
    written.clear();
    one(".design").classList.remove("blank");
    const { look, room, columns } = reply.matrix;
    one(".design").dataset.look = look;
    one("#who-pays").hidden = !reply.matrix.is_needed;
    if (reply.isNew) {
      place = null;
      one(".design").classList.remove("opened");
      one("#dialog").close();
    }
    for (const [name, source] of Object.entries(sources)) {
      sheets[name] ??= pool.sheet(`${name}-grid`, source);
      sheets[name].show();
    }
    pool.paint(reply.panels);
    for (const button of all("#all-members"))
      button.ariaPressed = String(all(".opened").length > 0);
    pool.overview({
      size: room.length,
      margin: columns.slice(room.length + 1).reduce((sum, { width = 0 }) => sum + width, 0),
      shade: shadeOf,
      isRed: (row, column) => classesOf(row, column).includes("over-capacity"),
      go: sheets.matrix.focus,
    });
    cellIsDue = true;
    askDialog();
  }

  // The first name takes the focus, so that the next key or paste lands in the sheet.
  function beginNewPool() {
    pool.begin({ op: "new_pool" });
    pool.go({ tab: "design" });
    pool.afterEdits(() => {
      one(".design").classList.add("blank");
      if (closest(document.activeElement, "#pools") || document.activeElement === document.body)
        sheets.members.focus([0, 0]);
    });
  }

  pool.openDialog = (wanted) => {
    dialog = wanted;
    if (!one("#dialog").open) {
      pool.morph(one("#dialog-body"), []);
      one("#dialog").className = wanted.kind ?? "";
      one("#dialog").showModal();
    }
    askDialog();
  };

  const soFar = () => (dialog?.kind === "why" ? pool.outlookSoFar() : undefined);
  const dialogRequest = () => dialog && { draft: pool.draft, checkpoint: soFar(), ...dialog };
  const askDialog = pool.channel("dialog", dialogRequest, (reply, _request, outdated) => {
    if (outdated || !dialog) return;
    if (reply.error) pool.notify(reply.error, true);
    if (!reply.panels) return one("#dialog").close();
    const first = !one("#dialog-body").firstChild;
    pool.paint(reply.panels);
    if (first) all(".choices button, input, select", one("#dialog-body"))[0]?.focus();
  });

  // The cell turns red while its share is still being typed. The server reads the text, so that
  // there is one parser.
  function watchTyping() {
    const editor = () => all("#matrix-grid .cell-editor:not([hidden])").at(0);
    function ask() {
      const text = editor()?.value;
      return place && text !== undefined ? { text, ceiling: ceilingOf(...place) } : null;
    }
    const send = pool.channel("typing", ask, (reply, { text }) => {
      const field = editor();
      if (field?.value === text) field.classList.toggle("too-high", Boolean(reply.over));
    });
    let timer = 0;
    delegate("input", "#matrix-grid input", () => {
      clearTimeout(timer);
      timer = setTimeout(send, 150);
    });
  }

  /** @param {WithData<"op">} control */
  function perform(control) {
    /** @type {Operation} */
    const op = JSON.parse(control.dataset.op);
    if (control instanceof HTMLInputElement && control.type === "checkbox") op.on = control.checked;
    const other = control.dataset.with; // the id of a field whose text goes with the edit
    if (other) op[other] = /** @type {HTMLInputElement} */ (one(`#${other}`)).value;
    if (op.op === "pin" && !op.cells) {
      const [rows, columns] = sheets.matrix.chosen();
      op.cells = rows.flatMap((row) => columns.map((column) => [row, column]));
    }
    pool.act(op, ["show_rule", "balance", "theory"].includes(op.op));
    if (op.op === "add_member") {
      pool.afterEdits(() => sheets.members.reveal(view.members.rows.length - 1));
    }
    if ("close" in control.dataset) one("#dialog").close();
  }

  /** @param {JumpTarget} target */
  function jump(target) {
    if ("rule" in target) pool.act({ op: "show_rule", index: target.rule }, true);
    if ("dialog" in target) pool.openDialog(target.dialog);
    else if ("key" in target) {
      if (target.go) pool.go(target.go);
      const focus = () => all(`[data-key="${target.key}"]`)[0]?.focus();
      "rule" in target ? pool.afterEdits(focus) : focus();
    } else sheets[target.sheet].focus(target.at);
  }

  pool.on("start", () => {
    watchTyping();
    pool.on("work", showWork);
    pool.on("results", () => {
      if (cellIsDue) setTimeout(askCell, 30);
      if (dialog?.kind === "why" && !pool.draft?.theory && pool.hasResults()) askDialog();
      cellIsDue = false;
    });

    one("#dialog").addEventListener("close", () => {
      if (!one("#dialog").open) dialog = null;
    });
    delegate("click", "#new-pool, [data-new]", beginNewPool);
    delegate("click", "#dialog-close", () => one("#dialog").close());
    delegate("click", "button[data-op]", perform);
    delegate("change", "input[data-op]", perform);
    delegate("click", "[data-dialog]", ({ dataset }) =>
      pool.openDialog(JSON.parse(dataset.dialog)),
    );
    delegate("click", "[data-jump]", ({ dataset }) => jump(JSON.parse(dataset.jump)));
    delegate("click", "[data-copy]", ({ dataset }) => sheets[dataset.copy].copyAll());
    delegate("click", "#next-fault", () => jump(view.faults[++fault % view.faults.length]));
    for (const [id, look] of Object.entries({ enlarge: "enlarged", "all-members": "opened" })) {
      delegate("click", `#${id}`, (control) => {
        control.ariaPressed = String(one(".design").classList.toggle(look));
        control.closest(".card")?.scrollIntoView({ block: "nearest" });
      });
    }
    delegate("click", "[data-end]", ({ dataset }) =>
      sheets.members.revealColumn(dataset.end === "first" ? 1 : sources.members.width()),
    );
    delegate("change", "#dues-by", ({ value }) => {
      pool.act({ op: "show_dues", by: value });
      // The grid makes the heading anew, which drops the focus.
      pool.afterEdits(
        () => document.activeElement === document.body && all("#dues-by")[0]?.focus(),
      );
    });
    delegate("change", "[data-key]", ({ dataset, value }) =>
      pool.act({ op: dataset.verb ?? "type", key: dataset.key, text: value }),
    );
    delegate("input", "[data-ask]", ({ dataset, value }) =>
      pool.openDialog({ ...dialog, [dataset.ask]: value }),
    );
    delegate("input", "#slider", ({ dataset, valueAsNumber: value }) => {
      /** @type {number[]} */
      const [low, high] = JSON.parse(dataset.range);
      const exact = low + ((high - low) * value) / 100;
      const short = Number(exact.toFixed(2 - Math.floor(Math.log10(high - low))));
      const share = value % 100 ? Math.min(Math.max(short, low), high) : value > 0 ? high : low;
      pool.drag({ op: "slide", at: JSON.parse(dataset.at), share });
    });
    delegate("pointerdown", "#slider", pool.endDrag);
    delegate("focusout", "#slider", pool.endDrag);
  });
})();
