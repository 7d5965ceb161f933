// The roulette board. A tap shows at once; the whole board is then sent, and sent again until the server confirms it.
const boards = new WeakMap();
const RESEND_MS = 4000;

function make(tag, className, parent) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  return element;
}

function send(board) {
  clearTimeout(board.timer);
  board.changed = false;
  board.awaited = `${Date.now()}-${Math.random()}`;
  board.setStateValue("placed", { chips: [...board.chips], receipt: board.awaited });
  board.timer = setTimeout(() => send(board), RESEND_MS);
}

function place(board, chips) {
  if (String(chips) === String(board.chips)) return;
  board.chips = chips;
  board.changed = true;
  if (!board.awaited) send(board);
  draw(board);
}

function move(board, bin, step) {
  const moved = Math.min(Math.max(board.chips[bin] + step, 0), board.data.most);
  place(board, board.chips.map((count, index) => (index === bin ? moved : count)));
}

function build(board, size) {
  board.root.replaceChildren();
  board.rows = Array.from({ length: size }, (_, bin) => {
    const row = make("div", "bin", board.root);
    const label = make("span", "label", row);
    const add = make("button", "add", row);
    const parts = { label, add, pile: make("span", "pile", add), count: make("span", "count", add) };
    parts.remove = make("button", "remove", row);
    parts.remove.textContent = "−";
    add.onclick = () => move(board, bin, 1);
    parts.remove.onclick = () => move(board, bin, -1);
    row.onkeydown = (event) => {
      const step = { ArrowRight: 1, "+": 1, ArrowLeft: -1, "-": -1, Backspace: -1, Delete: -1 }[event.key];
      const jump = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(step || jump)) return;
      event.preventDefault();
      if (step) move(board, bin, step);
      else board.rows[bin + jump]?.add.focus();
    };
    return parts;
  });
  const foot = make("div", "foot", board.root);
  board.status = make("span", "status", foot);
  board.status.setAttribute("role", "status");
  const clear = make("button", "clear", foot);
  clear.textContent = "Clear the chips";
  clear.onclick = () => place(board, board.chips.map(() => 0));
}

function draw(board) {
  const total = board.chips.reduce((sum, count) => sum + count, 0);
  board.rows.forEach(({ label, add, pile, count, remove }, bin) => {
    const [name, chips] = [board.data.labels[bin], board.chips[bin]];
    label.textContent = name;
    pile.replaceChildren(...Array.from({ length: Math.min(chips, 40) }, () => document.createElement("i")));
    count.textContent = chips || "";
    add.setAttribute("aria-label", `Add a chip to ${name}, which has ${chips}`);
    remove.setAttribute("aria-label", `Take a chip from ${name}`);
    remove.setAttribute("aria-disabled", String(!chips));
  });
  // The page's style reads this, and holds back its own word that the answer is saved.
  board.root.getRootNode().host?.toggleAttribute("data-unsaved", Boolean(board.awaited));
  const saving = board.awaited ? " · not saved yet" : "";
  board.status.textContent = `${total} chip${total === 1 ? "" : "s"} placed${saving}`;
}

// Tab from the last field of the range comes before the board does, and lands in the reason beneath it.
function takeFocus(board) {
  const focused = document.activeElement;
  const column = board.root.getRootNode().host?.closest("[data-testid=stColumn]");
  if (focused?.matches("textarea") && !focused.value && column?.contains(focused)) board.rows[0].add.focus();
}

export default function ({ parentElement, data, setStateValue }) {
  if (!boards.has(parentElement)) boards.set(parentElement, { root: parentElement.querySelector(".board") });
  const board = Object.assign(boards.get(parentElement), { data, setStateValue });
  if (board.rows?.length !== data.labels.length) {
    build(board, data.labels.length);
    board.chips = data.chips;
    takeFocus(board);
  }
  if (board.awaited && board.awaited === data.receipt) {
    clearTimeout(board.timer);
    board.awaited = null;
    if (board.changed) send(board);
  }
  if (!board.awaited) board.chips = data.chips;
  draw(board);
  return () => clearTimeout(board.timer);
}
