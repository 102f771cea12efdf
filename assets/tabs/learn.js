// The Learn tab. The address names the lesson, and the controls are the browser's own, so that a
// late reply never moves a slider back.
(() => {
  const pool = (window.pool ??= {});
  const places = new Map(); // where each lesson's controls were left
  let [ask, wanted, shown, opening] = [null, "1", null, false];
  const byId = (id) => document.getElementById(id);
  const links = () => [...byId("lesson-list").querySelectorAll("a")];
  const busy = (state) => byId("lesson").toggleAttribute("data-busy", state);

  function request() {
    if (pool.tab !== "learn") return null;
    const open = opening && shown === wanted;
    opening = false;
    busy(true);
    return { page: wanted, places: places.get(wanted)?.slice(), whole: shown !== wanted, open };
  }

  function show(reply, sent, outdated) {
    busy(outdated);
    if (reply.error) return pool.notify(reply.error, true);
    if (sent.page !== wanted) return;
    if (reply.missing) {
      pool.notify(reply.missing);
      history.replaceState(null, "", links()[0].search);
      return pool.go(location.search);
    }
    const hadFocus = byId("lesson").contains(document.activeElement);
    const page = byId(reply.places ? "lesson" : "glossary");
    for (const id of ["lesson", "glossary"]) byId(id).hidden = id !== page.id;
    pool.paint(reply.panels);
    if (!sent.whole) return;
    shown = sent.page;
    places.set(shown, reply.places);
    if (hadFocus && !page.contains(document.activeElement)) page.querySelector("h2").focus();
    page.querySelector("h2").scrollIntoView({ block: "nearest" });
  }

  function onPlace({ tab, lesson }) {
    if (tab !== "learn") return;
    wanted = lesson ?? wanted;
    for (const link of links()) link.ariaCurrent = link.dataset.lesson === wanted ? "page" : null;
    // The address bar always holds the lesson's own link.
    if (!lesson) history.replaceState(null, "", `?${new URLSearchParams({ tab, lesson: wanted })}`);
    if (wanted !== shown) ask();
  }

  function set(control, place) {
    places.get(shown)[control.dataset.control] = place;
    ask();
  }

  function slide(slider) {
    const said = JSON.parse(slider.dataset.said)[slider.value];
    slider.ariaValueText = slider.parentNode.querySelector("strong").textContent = said;
    set(slider, slider.valueAsNumber);
  }

  function press(control) {
    const { control: index, count, place } = control.dataset;
    if (count) return set(control, (places.get(shown)[index] + 1) % count);
    for (const pill of control.parentNode.children) pill.ariaPressed = String(pill === control);
    set(control, Number(place));
  }

  // A clicker sends Page Up and Page Down, which must turn the lesson even from a slider.
  function turn(event) {
    if (pool.tab !== "learn" || !pool.presenting) return;
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const arrows = event.target.matches("input") ? {} : { ArrowLeft: -1, ArrowRight: 1 };
    const step = { PageUp: -1, PageDown: 1, ...arrows }[event.key];
    const next = step && links()[links().findIndex((link) => link.ariaCurrent) + step];
    if (!next) return;
    event.preventDefault();
    pool.go(next.search);
  }

  pool.on("start", () => {
    ask = pool.channel("learn", request, show);
    pool.on("place", onPlace);
    pool.delegate("input", "#lesson-controls input", slide);
    pool.delegate("click", "#lesson-controls button", press);
    pool.delegate("click", "#lesson-open", () => {
      opening = true;
      ask();
    });
    document.addEventListener("keydown", turn);
  });
})();
