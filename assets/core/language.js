// The language menu. The page is loaded anew, and takes the work with it.
pool.on("start", () => {
  const address = new URL(location.href);
  const asked = address.searchParams.get("lang");
  if (pool.all("[data-language]").some(({ lang }) => lang === asked)) {
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs https
    document.cookie = `pool-designer-language=${asked}; max-age=34560000; samesite=lax`;
  }
  // Left in the address, it would undo a later choice.
  address.searchParams.delete("lang");
  history.replaceState(null, "", address);

  pool.delegate("click", "[data-language]", ({ lang }) => {
    const next = new URL(location.href);
    next.searchParams.set("lang", lang);
    // An example that nobody has touched is opened again, to have its names translated.
    const title = !document.body.hasAttribute("data-edited") && pool.draft?.scenario.title;
    const example = pool.all("[data-example]").find(({ textContent }) => textContent === title);
    if (example?.dataset.example) next.searchParams.set("example", example.dataset.example);
    pool.reload(next);
  });
});
