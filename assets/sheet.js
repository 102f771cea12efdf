// Makes an AG Grid behave as a small spreadsheet. The grid holds no values: it asks `source` for
// each cell, so a reply from the server never overwrites what is being typed.
//
// A cell is {content, text, key, classes, tip, dialog, op}. Only one with a `key` can be typed in.
(() => {
  const pool = (window.pool ??= {});

  pool.sheet = async (id, source) => {
    const api = await window.dash_ag_grid.getApiAsync(id);
    const root = document.getElementById(id);
    let [anchor, corner] = [null, null];
    let extending = false;
    let shape = "";

    const placeOf = ({ node, rowIndex, rowPinned, column }) => [
      (node?.rowPinned ?? rowPinned) ? source.rows() : (node?.rowIndex ?? rowIndex),
      Number(column.getColId?.() ?? column),
    ];
    const ends = (side) => [anchor[side], corner[side]].sort((a, b) => a - b);
    const isChosen = (place) =>
      anchor &&
      String(anchor) !== String(corner) &&
      place.every((at, side) => ends(side)[0] <= at && at <= ends(side)[1]);

    function cellAt(params) {
      const place = placeOf(params);
      const cell = { classes: [], ...source.cell(...place) };
      const text = pool.pendingText(cell.key);
      if (text !== undefined) Object.assign(cell, { text, content: [text], classes: ["pending"] });
      if (isChosen(place)) cell.classes = [...cell.classes, "chosen"];
      return cell;
    }

    class Content {
      init(params) {
        this.element = document.createElement("div");
        this.refresh(params);
      }
      getGui() {
        return this.element;
      }
      refresh(params) {
        const { content = [], tip = "" } = cellAt(params);
        this.element.className = "cell";
        this.element.title = tip;
        pool.morph(this.element, content);
        return true;
      }
    }

    const isEditing = () => api.getEditingCells().length > 0;
    const refresh = () => api.refreshCells({ suppressFlash: true });
    const use = ({ dialog, op }) => (dialog ? pool.openDialog(dialog) : op && pool.act(op));
    const standard = {
      cellDataType: "text",
      cellRenderer: Content,
      cellEditorParams: { useFormatter: true },
      // The grid redraws a cell when its value changes, so the value is all that the cell shows.
      valueGetter: (params) => JSON.stringify(cellAt(params)),
      valueFormatter: (params) => cellAt(params).text ?? "",
      cellClass: (params) => cellAt(params).classes,
      editable: (params) => {
        const { key, dialog } = cellAt(params);
        return Boolean(key) && !dialog && !pool.isRearranging();
      },
      // A column keeps what it had under the same id, unless told otherwise.
      flex: null,
      pinned: null,
      sortable: false,
      suppressMovable: true,
      wrapHeaderText: true,
    };

    function chosen() {
      const range = (side, size) =>
        Array.from({ length: size }, (_, at) => at).filter(
          (at) => ends(side)[0] <= at && at <= ends(side)[1],
        );
      return anchor ? [range(0, source.rows()), range(1, source.width())] : [[], []];
    }

    function asText([rows, columns]) {
      const quoted = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const copy = (row, column) => quoted(source.copy(source.cell(row, column)));
      return rows.map((row) => columns.map((column) => copy(row, column)).join("\t")).join("\n");
    }

    function choose(from, to) {
      [anchor, corner] = [from, to];
      refresh();
      source.chose?.(corner);
    }
    const chooseAll = () => choose([source.rows() - 1, source.width() - 1], [0, 0]);

    api.addEventListener("cellEditRequest", (event) => {
      const { key, text } = cellAt(event);
      if ((event.newValue ?? "") !== text) pool.act({ op: "type", key, text: event.newValue ?? "" });
    });
    api.addEventListener("cellFocused", (event) => {
      if (event.column == null || event.rowIndex == null) return;
      const place = placeOf(event);
      choose(extending && anchor ? anchor : place, place);
    });
    api.addEventListener("cellMouseOver", (event) => {
      if (event.event.buttons === 1 && anchor && !isEditing()) choose(anchor, placeOf(event));
    });
    api.addEventListener("cellClicked", (event) => {
      if (!event.event.shiftKey && !pool.isRearranging()) use(cellAt(event));
    });

    root.addEventListener("mousedown", (event) => (extending = event.shiftKey), true);
    root.addEventListener(
      "keydown",
      (event) => {
        extending = event.shiftKey && event.key.startsWith("Arrow");
        const focused = api.getFocusedCell();
        if (!focused || !event.target.matches(".ag-cell")) return;
        const cell = cellAt(focused);
        if ((event.ctrlKey || event.metaKey) && event.key === "a") chooseAll();
        else if (event.key === "Escape") leave();
        else if ((event.key === "Enter" || event.key === " ") && (cell.dialog || cell.op)) use(cell);
        else return;
        event.preventDefault();
        event.stopPropagation();
      },
      true,
    );

    // Tab goes from cell to cell, so a large grid needs another way out.
    function leave() {
      const controls = root.closest(".card").querySelectorAll("button, input");
      const after = (control) =>
        !root.contains(control) && root.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING;
      [...controls].find((control) => after(control) && !control.disabled)?.focus();
    }

    const hasFocus = () => root.contains(document.activeElement) && anchor;
    document.addEventListener("copy", (event) => {
      if (!hasFocus() || isEditing()) return;
      event.clipboardData.setData("text/plain", asText(chosen()));
      event.preventDefault();
    });
    document.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!hasFocus() || !text || (isEditing() && !/[\t\n]/.test(text.trim()))) return;
      event.preventDefault();
      api.stopEditing(true);
      const at = [0, 1].map((side) => Math.max(ends(side)[0], 0));
      if (!pool.isRearranging()) pool.act({ op: "paste", sheet: source.name, at, text });
    });

    // A scroll bar must not cover the last row.
    function makeRoomForBar() {
      const least = source.columns().reduce((sum, c) => sum + (c.width ?? c.minWidth), 0);
      if (root.clientWidth) root.classList.toggle("scrolls", least > root.clientWidth);
    }
    new ResizeObserver(() => requestAnimationFrame(makeRoomForBar)).observe(root);

    const sheet = {
      chosen,
      show() {
        const [columns, rows] = [source.columns(), source.rows()];
        const latest = JSON.stringify([columns, rows]);
        if (latest !== shape) {
          shape = latest;
          root.style.setProperty("--rows", rows);
          makeRoomForBar();
          api.updateGridOptions({
            columnDefs: columns.map((column) => ({ ...standard, ...column })),
            ...(rows !== api.getDisplayedRowCount() && {
              rowData: Array.from({ length: rows }, () => ({})),
            }),
          });
        }
        refresh();
      },
      focus(row, column) {
        const footer = row >= source.rows();
        if (!footer) api.ensureIndexVisible(row);
        api.ensureColumnVisible(String(column));
        extending = false;
        api.setFocusedCell(footer ? 0 : row, String(column), footer ? "bottom" : null);
      },
      // The older way to copy is the only one that works on plain http.
      copyAll() {
        sheet.focus(0, 0);
        setTimeout(() => {
          chooseAll();
          if (document.execCommand("copy")) pool.notify(pool.words.copied);
        }, 50);
      },
    };
    pool.on("pending", refresh);
    return sheet;
  };
})();
