// The Repair button of the Design tab. It can be pressed only while the consequences beside it
// are those of the pool as it is now.
(() => {
  const pool = (window.pool ??= {});
  const PAUSE_MS = 150; // a next edit should not have to wait for the last one's consequences
  let wanted = null; // the draft to ask about, and the members done so far
  let due = false;
  let timer = null;
  const panel = () => document.getElementById("repair");

  function hold() {
    if (!document.body.hasAttribute("data-pending")) return;
    clearTimeout(timer);
    wanted = null;
    if (panel().contains(document.activeElement)) panel().parentNode.focus({ preventScroll: true });
    panel().inert = true;
  }

  function showWork({ repair }) {
    wanted = null;
    due = Boolean(repair?.automatic);
    // The last consequences stay, dimmed, so that the page holds still.
    if (!due || !panel().firstChild) pool.paint({ repair: repair?.nodes ?? [] });
    panel().inert = due;
  }

  pool.on("start", () => {
    const send = pool.channel(
      "repair",
      () => wanted,
      (reply, { draft }) => {
        if (draft !== wanted?.draft) return;
        wanted = reply.risks ? { draft, risks: reply.risks } : null;
        pool.paint(reply.panels ?? { repair: [["p", { class: "callout warn" }, reply.error]] });
        panel().inert = false;
        send();
      },
    );
    function ask() {
      due = false;
      wanted = { draft: pool.draft };
      send();
    }
    pool.on("pending", hold);
    pool.on("work", showWork);
    pool.on("results", () => {
      clearTimeout(timer);
      if (due) timer = setTimeout(ask, PAUSE_MS);
    });
    pool.delegate("click", "#preview-repair", ask);
  });
})();
