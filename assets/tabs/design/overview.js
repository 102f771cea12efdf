// The whole matrix as a small picture, for a pool too large for its sheet. It shows every red
// cell, and a frame round the part that the sheet has in sight. A click goes to the cell.
(() => {
  const { one } = pool;
  const LEAST_MARK = 4; // pixels, so that one red cell of 40,000 can be seen and hit
  /** @type {OverviewSource | undefined} */
  let shown;
  /** @type {Place[]} */
  let red = [];

  function draw() {
    const canvas = one("#overview canvas");
    const [pen, ratio] = [canvas.getContext("2d"), devicePixelRatio];
    if (!shown || !pen || !canvas.clientWidth) return;
    const { size, shade, isRed } = shown;
    canvas.width = canvas.clientWidth * ratio;
    canvas.height = canvas.clientHeight * ratio;
    const [width, height] = [canvas.width / size, canvas.height / size];
    /** @param {number} row @param {number} column */
    function fill(row, column, least = 0) {
      const gap = Number(Math.min(width, height) > 5);
      const [w, h] = [Math.max(width, least), Math.max(height, least)];
      const x = Math.round(Math.min(column * width, canvas.width - w));
      const y = Math.round(Math.min(row * height, canvas.height - h));
      const right = Math.max(Math.round((column + 1) * width) - gap - x, least);
      pen?.fillRect(x, y, right, Math.max(Math.round((row + 1) * height) - gap - y, least));
    }
    const style = getComputedStyle(canvas);
    pen.fillStyle = style.getPropertyValue("--accent");
    red = [];
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        if (isRed(row, column)) red.push([row, column]);
        pen.globalAlpha = 0.07 * shade(row, column);
        fill(row, column);
      }
    }
    Object.assign(pen, { globalAlpha: 1, fillStyle: style.getPropertyValue("--over") });
    for (const place of red) fill(...place, LEAST_MARK * ratio);
    frame();
  }

  function frame() {
    const across = one("#matrix-grid .ag-center-cols-viewport");
    const down = one("#matrix-grid .ag-body-viewport");
    // The margins scroll with the shares, but are not in the picture.
    const width = across.scrollWidth - (shown?.margin ?? 0);
    const sides = {
      left: across.scrollLeft / width,
      right: 1 - (across.scrollLeft + across.clientWidth) / width,
      top: down.scrollTop / down.scrollHeight,
      bottom: 1 - (down.scrollTop + down.clientHeight) / down.scrollHeight,
    };
    for (const [side, part] of Object.entries(sides))
      one("#overview i").style.setProperty(side, `${100 * Math.max(part, 0)}%`);
  }

  /** The cell under the pointer, or a red one close by. @param {MouseEvent} event @returns {Place} */
  function placeOf({ clientX, clientY }) {
    const [box, size] = [one("#overview canvas").getBoundingClientRect(), shown?.size ?? 1];
    const [down, across] = [box.height / size, box.width / size];
    const [y, x] = [(clientY - box.top) / down, (clientX - box.left) / across];
    /** @param {Place} place */
    const away = ([row, column]) => Math.hypot((row + 0.5 - y) * down, (column + 0.5 - x) * across);
    const near = red.filter((place) => away(place) < 1.5 * LEAST_MARK);
    return near.sort((a, b) => away(a) - away(b))[0] ?? [Math.floor(y), Math.floor(x)];
  }

  // After the sheet is painted, which matters more.
  const drawSoon = () => pool.afterPaint(draw);
  pool.overview = (source) => {
    if (!shown) {
      new ResizeObserver(drawSoon).observe(one("#overview"));
      one("#matrix-grid").addEventListener("scroll", frame, true);
      pool.delegate("click", "#overview canvas", (_, event) => shown?.go(placeOf(event)));
    }
    shown = source;
    drawSoon();
  };
})();
