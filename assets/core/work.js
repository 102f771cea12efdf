// The user's work and its history. A state is a draft, and the edits that the server has yet to
// apply to it, so an edit is safe from the moment it is made.
(() => {
  const pool = (window.pool ??= {});
  const MOST_STEPS = 100;
  const MOST_SENT = 20;
  let [past, now, future] = [[], null, []];
  let good = null; // the latest state that the server has answered
  let gesture = null; // the state from which a drag began
  let send = null;
  let waiting = [];

  const isPending = () => now.ops.length > 0 || now.draft !== pool.draft;

  function changed() {
    past = past.slice(-MOST_STEPS);
    document.getElementById("undo").disabled = !past.length;
    document.getElementById("redo").disabled = !future.length;
    document.body.toggleAttribute("data-edited", now.edited);
    document.body.toggleAttribute("data-pending", isPending());
    pool.emit("pending");
  }

  function become(state) {
    now = state;
    send();
    changed();
    if (now.id === good?.id) pool.storage.keep(now);
  }

  function step(state) {
    if (now) past.push(now);
    future = [];
    become(state);
  }

  // A `quiet` edit changes only what is on show, and is no step to undo.
  pool.act = (op, quiet = false) => {
    gesture = null;
    const state = { ...now, ops: [...now.ops, op], edited: now.edited || !quiet };
    quiet ? become(state) : step(state);
  };

  // Each move of a drag starts from where the drag began, and all of them are one step.
  pool.drag = (op) => {
    const first = !gesture;
    gesture ??= now;
    (first ? step : become)({ ...gesture, ops: [...gesture.ops, op], edited: true });
  };
  pool.endDrag = () => (gesture = null);

  pool.open = (state) => {
    gesture = null;
    step(state);
  };
  pool.begin = (op) =>
    pool.open({ id: pool.storage.newId(), draft: null, ops: [op], edited: op.op !== "example" });

  function travel(from, to) {
    if (!from.length) return;
    gesture = null;
    to.push(now);
    become(from.pop());
  }
  pool.undo = () => travel(past, future);
  pool.redo = () => travel(future, past);

  pool.openId = () => now?.id;
  pool.pendingText = (key) => key && now?.ops.findLast((op) => op.key === key)?.text;
  // Whether the rows or rules on screen are about to be renumbered.
  const outline = ({ scenario }) => `${scenario.members.length} ${scenario.rules.length}`;
  pool.isRearranging = () =>
    now.id !== good?.id ||
    !now.draft ||
    outline(now.draft) !== outline(pool.draft) ||
    now.ops.some(({ op }) => op.startsWith("remove_"));
  pool.afterEdits = (action) => (isPending() ? waiting.push(action) : action());

  function failed(reply, request) {
    pool.notify(reply.error, true);
    // Edits that never reached the model are kept, and go with the next one or after a reload.
    if (reply.unanswered) return;
    if (good) {
      [now, gesture, waiting] = [{ ...good }, null, []];
      changed();
    } else if (request.draft || request.ops[0]?.op !== "example") {
      now = null;
      pool.begin({ op: "example", name: pool.words.first_example });
    }
  }

  function answered(reply, request) {
    if (reply.error) return failed(reply, request);
    request.ops = request.ops.slice(0, reply.applied);
    const follows = (state) =>
      state.id === request.id &&
      state.draft === request.draft &&
      request.ops.every((op, index) => state.ops[index] === op);
    const refused = !reply.changed && request.ops.length && request.ops.length === now.ops.length;
    if (refused && follows(now) && past.at(-1)?.draft === now.draft && !gesture) {
      if (!past.at(-1).ops.length) now.edited = past.pop().edited;
    }
    for (const state of [...past, now, ...future].filter(follows)) {
      Object.assign(state, { draft: reply.draft, ops: state.ops.slice(request.ops.length) });
    }
    if (request.id !== now.id) return;
    const isNew = good?.id !== now.id;
    good = { id: now.id, draft: reply.draft, ops: [], edited: now.edited };
    pool.draft = reply.draft;
    if (now.ops.length) send();
    pool.emit("work", { ...reply, isNew });
    changed();
    pool.storage.keep(now);
    if (!isPending()) waiting.splice(0).forEach((action) => setTimeout(action));
  }

  pool.startWork = (example) => {
    const ask = () => ({ id: now.id, draft: now.draft, ops: now.ops.slice(0, MOST_SENT) });
    send = pool.channel("edit", ask, answered);
    const stored = example === null && pool.storage.latest();
    if (stored) pool.open(stored);
    else pool.begin({ op: "example", name: example ?? pool.words.first_example });
  };
})();
