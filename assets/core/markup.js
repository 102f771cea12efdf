// Lays the elements of layouts/markup.py over the page, changing only what differs.
(() => {
  const pool = (window.pool ??= {});
  const SVG = new Set(["svg", "path", "line"]);
  const described = new WeakMap();
  const resizer = new ResizeObserver((entries) => {
    for (const { target, contentRect: box } of entries) {
      const drawn = target._fullLayout;
      const off = drawn && Math.abs(drawn.width - box.width) + Math.abs(drawn.height - box.height);
      if (box.width && off > 2) Plotly.Plots.resize(target);
    }
  });

  const make = (tag) =>
    SVG.has(tag)
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);

  function fits(element, node) {
    if (typeof node === "string") return element.nodeType === Node.TEXT_NODE;
    return element.localName === node[0] && described.get(element)?.key === node[1].key;
  }

  function drop(element) {
    if (element.nodeType === Node.ELEMENT_NODE) {
      for (const chart of [element, ...element.querySelectorAll(".js-plotly-plot")]) {
        if (!chart._fullLayout) continue;
        resizer.unobserve(chart);
        Plotly.purge(chart);
      }
    }
    element.remove();
  }

  function update(element, [, attributes, ...children]) {
    const { key, figure, value, checked, ...rest } = attributes;
    const before = described.get(element) ?? {};
    for (const name in before) if (name !== "key" && !(name in rest)) element.removeAttribute(name);
    for (const [name, content] of Object.entries(rest)) {
      const text = typeof content === "object" ? JSON.stringify(content) : String(content);
      rest[name] = content === true ? "" : text;
      if (before[name] !== rest[name]) element.setAttribute(name, rest[name]);
    }
    described.set(element, { key, ...rest });
    // A figure of `true` stands for the one that is already drawn.
    if (figure?.data) {
      // A finger on a chart must scroll the page.
      if (matchMedia("(pointer: coarse)").matches) figure.layout.dragmode = false;
      Plotly.react(element, { ...figure, config: pool.words.chart });
      resizer.observe(element);
    }
    if (!figure) pool.morph(element, children);
    if (element.type === "checkbox") element.checked = Boolean(checked);
    else if (value !== undefined && !element.isBeingEdited) {
      const shown = pool.pendingText(rest["data-key"]) ?? String(value);
      if (element.value === shown) return;
      // Tab has chosen the old text, and the next key must replace the new one too.
      const whole = element.selectionEnd - element.selectionStart === element.value.length;
      element.value = shown;
      if (whole && element === document.activeElement) element.select?.();
    }
  }

  pool.morph = (parent, nodes) => {
    const spare = [...parent.childNodes];
    const elements = nodes.map((node) => {
      const found = spare.findIndex((element) => fits(element, node));
      if (found >= 0) return spare.splice(found, 1)[0];
      return typeof node === "string" ? document.createTextNode(node) : make(node[0]);
    });
    spare.forEach(drop);
    elements.forEach((element, index) => {
      const there = parent.childNodes[index];
      if (there !== element) parent.insertBefore(element, there ?? null);
    });
    // Only now, for a chart takes its size from the finished layout.
    elements.forEach((element, index) => {
      if (typeof nodes[index] !== "string") update(element, nodes[index]);
      else if (element.data !== nodes[index]) element.data = nodes[index];
    });
  };

  pool.paint = (panels) => {
    for (const [id, nodes] of Object.entries(panels)) pool.morph(document.getElementById(id), nodes);
  };

  // What is being typed is never overwritten.
  document.addEventListener("input", (event) => (event.target.isBeingEdited = true), true);
  for (const name of ["change", "focusout"]) {
    document.addEventListener(name, (event) => (event.target.isBeingEdited = false), true);
  }
})();
