// The few texts that the browser writes by itself. Python writes or reads the same ones, and
// tests/browser/test_twin_logic.py holds the two sides together.
(() => {
  // A spreadsheet follows the computer's language, and not the page's.
  const SPREADSHEET_MARK = (1.5).toLocaleString().includes(",") ? "," : ".";
  /** @type {Record<string, Intl.NumberFormat>} */
  const percentFormats = {};

  function percentFormat() {
    const { lang } = document.documentElement;
    percentFormats[lang] ??= new Intl.NumberFormat(lang, {
      style: "percent",
      maximumFractionDigits: 15,
      numberingSystem: "latn",
      useGrouping: "always",
    });
    return percentFormats[lang];
  }

  /** @param {number} value */
  const roundHalfEven = (value) => (value % 2 === 0.5 ? value - 0.5 : Math.round(value));
  /** @param {string} text */
  const quoted = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

  pool.format = {
    message: (template, places) => template.replace(/\{(\w+)\}/g, (_, name) => places[name]),

    // Done here because only the few cells in sight, of up to 40,000, need it.
    share(value, down = false, least = 3) {
      const percent = 100 * value;
      if (value > 0 && value < 1e-8) {
        const tiny = percent.toExponential(0).replace(/-(\d)$/, "-0$1");
        return percentFormat().format(0).replace("0", tiny);
      }
      const gap = Math.abs(1 - value);
      const needed = gap > 1e-9 && gap < 0.5 ? Number(value > 1) - Math.floor(Math.log10(gap)) : 0;
      const shown = Math.max(needed, least);
      const places = Math.max(shown - 1 - Math.floor(Math.log10(percent || 1)), 0);
      // The point is moved in the text, since multiplying could make or break a tie.
      const [digits, exponent] = percent.toExponential(11).split("e");
      const scaled = Number(`${digits}e${Number(exponent) + places}`);
      const whole = down ? Math.floor(scaled) : roundHalfEven(scaled);
      return percentFormat().format(whole / 10 ** (places + 2));
    },

    mark: () => (percentFormat().format(0.005).includes(",") ? "," : "."),
    asMeant: (text) =>
      text.replace(/(?<![\d.,])([1-9]\d{0,2})([.,])(\d{3})(?![\d.,])/g, (all, high, mark, low) =>
        mark === pool.format.mark() ? `${all}0` : `${high} ${low}`,
      ),
    exactShare: (value) =>
      `${Number((100 * value).toPrecision(15))}%`.replace(".", pool.format.mark()),
    // A fourth decimal keeps 1,125 from being read as thousands.
    copiedNumber: (text) =>
      text.replace(/[.,]/, SPREADSHEET_MARK).replace(/^[1-9]\d{0,2}[.,]\d{3}$/, "$&0"),
    copiedText: (text) => text.replace(/^[=+\-@]/, "'$&"),
    copiedBlock: (rows) => rows.map((row) => row.map(quoted).join("\t")).join("\n"),
    fileStem: (name) => name.match(/[\p{L}\p{M}\p{N}]+/gu)?.join("-") ?? "",
  };
})();
