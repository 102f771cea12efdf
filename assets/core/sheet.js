// Makes an AG Grid behave as a small spreadsheet. The grid holds no values: it asks `source` for
// each cell, so a reply from the server never overwrites what is being typed. Keys are handled
// here at once, for the grid reports them late.
//
// A cell is {content, text, key, classes, tip, dialog, op}. Only one with a `key` can be typed in.
(() => {
  const pool = (window.pool ??= {});
  const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

  pool.sheet = async (id, source) => {
    const api = await window.dash_ag_grid.getApiAsync(id);
    const root = document.getElementById(id);
    let [anchor, corner] = [null, null];
    let tabbedFrom = null; // the column that Enter goes back to
    let shape = "";
    const drawn = []; // an empty object for each row

    const placeOf = ({ node, column }) => [
      node.rowPinned ? source.rows() : node.rowIndex,
      Number(column.getColId()),
    ];
    function placeUnder(target) {
      const cell = target.closest(".ag-cell");
      const row = cell?.closest(".ag-row").getAttribute("row-index");
      return cell && [row === "b-0" ? source.rows() : +row, +cell.getAttribute("col-id")];
    }
    function find([row, column]) {
      const index = row < source.rows() ? row : "b-0";
      return root.querySelector(`.ag-row[row-index="${index}"] .ag-cell[col-id="${column}"]`);
    }
    const ends = (side) => [anchor[side], corner[side]].sort((a, b) => a - b);
    const isChosen = (place) =>
      anchor &&
      String(anchor) !== String(corner) &&
      place.every((at, side) => ends(side)[0] <= at && at <= ends(side)[1]);

    function cellAt(place) {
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
        const { content = [], tip = "" } = cellAt(placeOf(params));
        this.element.className = "cell";
        this.element.title = tip;
        pool.morph(this.element, content);
        return true;
      }
    }

    const refresh = () => api.refreshCells({ suppressFlash: true });
    const standard = {
      cellDataType: "text",
      cellRenderer: Content,
      // The grid redraws a cell when its value changes, so the value is all that the cell shows.
      valueGetter: (params) => JSON.stringify(cellAt(placeOf(params))),
      cellClass: (params) => cellAt(placeOf(params)).classes,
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
      const block = () => String(anchor) !== String(corner) && `${anchor} ${corner}`;
      const before = block();
      [anchor, corner] = [from, to];
      if (block() !== before) refresh();
      source.chose?.(corner);
    }

    function move(place, extending = false) {
      const ids = source.columns().map(({ colId }) => +colId);
      const row = Math.max(Math.min(place[0], source.rows() - (source.hasFooter ? 0 : 1)), 0);
      const column = Math.max(Math.min(place[1], ids.at(-1)), ids[0]);
      const footer = row === source.rows();
      choose(extending ? anchor : [row, column], [row, column]);
      // The sheet holds the keys until a cell that is out of sight has been drawn.
      root.focus({ preventScroll: true });
      if (!footer) api.ensureIndexVisible(row);
      api.ensureColumnVisible(String(column));
      api.setFocusedCell(footer ? 0 : row, String(column), footer ? "bottom" : null);
      find(corner)?.focus();
    }

    function chooseAll() {
      move([0, 0]);
      choose([source.rows() - 1, source.width() - 1], [0, 0]);
    }

    // Until rows are renumbered on screen, an edit would land in the wrong one.
    function isReady() {
      if (pool.isRearranging()) pool.notify(pool.words.rearranging);
      return !pool.isRearranging();
    }

    const editor = pool.cellEditor(root, find, (place, text) => {
      const { key } = cellAt(place);
      if (key && isReady()) pool.act({ op: "type", key, text });
    });

    function edit(replacing) {
      const { key, text } = cellAt(corner);
      if (!key || !isReady()) return;
      const { headerName } = source.columns().find(({ colId }) => +colId === corner[1]);
      choose(corner, corner);
      editor.open(corner, text, headerName, replacing);
    }

    function press() {
      const { dialog, op } = cellAt(corner);
      if ((dialog || op) && isReady()) dialog ? pool.openDialog(dialog) : pool.act(op);
      return Boolean(dialog || op);
    }

    // One value fills the whole chosen block.
    function paste(text) {
      const [rows, columns] = chosen();
      const value = text.replace(/\r?\n$/, "") || '""';
      if (rows.length && columns.length && !/[\t\r\n;]/.test(value)) {
        text = rows.map(() => columns.map(() => value).join("\t")).join("\n");
      }
      const at = [0, 1].map((side) => Math.max(ends(side)[0], 0));
      if (isReady()) pool.act({ op: "paste", sheet: source.name, at, text });
    }

    // To the controls under the sheet, or to their row while they are on their way.
    function leave() {
      const next = root.nextElementSibling;
      next.tabIndex = -1;
      (next.querySelector("input:not([inert] *), button:not([inert])") ?? next).focus();
    }

    // Tab keeps to the cells that hold values. False is for the grid to go on from here.
    function tab(back) {
      const [[row, column], width] = [corner, source.width()];
      const index = row * width + Math.min(Math.max(column + (back ? -1 : 1), -1), width);
      if (index < 0) return false;
      tabbedFrom ??= Math.min(Math.max(column, 0), width - 1);
      if (index < source.rows() * width) move([Math.floor(index / width), index % width]);
      else leave();
    }

    // False for a key that the grid or the browser should have.
    function onKey({ key, shiftKey, ctrlKey, metaKey, altKey }) {
      const command = (ctrlKey || metaKey) && !altKey;
      const [typing, [row, column]] = [Boolean(editor.place), corner];
      if (key === "Tab") {
        editor.close(true);
        return tab(shiftKey);
      }
      if (key === "Enter" && typing) {
        editor.close(true);
        move([Math.min(row + (shiftKey ? -1 : 1), source.rows() - 1), tabbedFrom ?? column]);
        tabbedFrom = null;
      } else if (key in ARROWS && !altKey && (!typing || editor.replacing || ARROWS[key][0])) {
        const [down, across] = ARROWS[key];
        const far = (step, size, at) => (step ? (step > 0 ? size - 1 : 0) : at);
        const edge = [far(down, source.rows(), row), far(across, source.width(), column)];
        editor.close(true);
        move(command ? edge : [row + down, column + across], shiftKey);
        tabbedFrom = null;
      } else if (key === "Escape" && typing) {
        editor.close(false);
        move(corner);
      } else if (key === "F2" && typing) editor.replacing = false;
      else if (typing) return false;
      else if (key === "Escape") leave();
      else if (key === "Enter" || key === "F2" || key === " ") press() || edit(false);
      else if (key === "Backspace") edit(true);
      else if (key === "Delete") chosen().every((side) => side.length) && paste("");
      else if (command && key.toLowerCase() === "a") chooseAll();
      else {
        // The browser then puts the character in the editor.
        if (!command && (key.length === 1 || key === "Dead" || key === "Process")) edit(true);
        return false;
      }
    }

    root.tabIndex = -1;
    root.addEventListener(
      "keydown",
      (event) => {
        if (!corner || event.isComposing || onKey(event) === false) return;
        event.preventDefault();
        event.stopPropagation();
      },
      true,
    );
    root.addEventListener("focusin", ({ target }) => {
      const place = placeUnder(target);
      if (place) choose(String(place) === String(corner) ? anchor : place, place);
    });

    let again = false; // a finger on the cell that is chosen already
    const onCell = (type, listener) =>
      root.addEventListener(
        type,
        (event) => placeUnder(event.target) && listener(placeUnder(event.target), event),
        true,
      );
    onCell("pointerdown", (place, { pointerType, shiftKey, button }) => {
      const touch = pointerType === "touch";
      [again, tabbedFrom] = [touch && String(place) === String(corner), null];
      if (!touch && !button) choose(shiftKey && anchor ? anchor : place, place);
    });
    onCell("mouseover", (place, { buttons }) => {
      if (buttons === 1 && hasFocus() && !editor.place) choose(anchor, place);
    });
    // The second click of two would remove the member who has just moved up.
    onCell("click", (place, { shiftKey, detail }) => {
      if (shiftKey || String(place) !== String(corner)) return;
      const { dialog, op } = cellAt(place);
      if (dialog || op) detail < 2 && press();
      else if (again || detail === 2) edit(false);
    });

    const hasFocus = () => root.contains(document.activeElement) && anchor;
    document.addEventListener("copy", (event) => {
      if (!hasFocus() || editor.place) return;
      event.clipboardData.setData("text/plain", asText(chosen()));
      event.preventDefault();
    });
    document.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (!hasFocus() || !text || (editor.place && !/[\t\n]/.test(text.trim()))) return;
      event.preventDefault();
      if (editor.place) {
        editor.close(false);
        move(corner);
      }
      paste(text);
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
        const held = root.contains(document.activeElement);
        if (JSON.stringify(columns) !== shape) {
          shape = JSON.stringify(columns);
          makeRoomForBar();
          // On a phone, fixed margins would leave no room for the cells between them.
          const loose = ({ pinned }) => pinned === "right" && innerWidth <= 600 && { pinned: null };
          api.setGridOption("columnDefs", columns.map((c) => ({ ...standard, ...c, ...loose(c) })));
        }
        // The rows that stay keep their elements, and so the focus.
        if (rows !== drawn.length) {
          const [add, remove] = [[], drawn.splice(rows)];
          while (drawn.length + add.length < rows) add.push({});
          drawn.push(...add);
          root.style.setProperty("--rows", rows);
          api.applyTransaction({ add, remove });
          if (held && corner?.[0] >= rows) move(corner);
        }
        refresh();
      },
      reveal: (row) => api.ensureIndexVisible(row),
      focus: (...place) => move(place),
      // The older way to copy is the only one that works on plain http.
      copyAll() {
        chooseAll();
        if (document.execCommand("copy")) pool.notify(pool.words.copied);
      },
    };
    pool.on("pending", refresh);
    return sheet;
  };
})();
