// The report's preview, from which it is printed or saved.
pool.on("start", () => {
  /** @type {PoolEvents["report"]} */
  let file;
  const frame = () => pool.one("iframe", pool.one("#report-dialog"));

  pool.on("report", (made) => {
    file = made;
    frame().srcdoc = new TextDecoder().decode(made.bytes);
    pool.one("#report-dialog").showModal();
  });
  pool.delegate("click", "#report-print", () => frame().contentWindow?.print());
  pool.delegate("click", "#report-save", () => pool.download(file.name, file.type, file.bytes));
});
