// Shows a Reversi game as it is played, and sends the visitor's moves.
"use strict";
{
  const byId = (id) => document.getElementById(id);
  const grid = byId("squares");
  let state = JSON.parse(byId("state").textContent);
  const { size } = state;
  const api = `../api/games/${state.id}`;
  const buttons = []; // in reading order
  let stream = null;

  const letter = (column) => String.fromCharCode(65 + column);
  const add = (tag, text = "") => Object.assign(grid.appendChild(document.createElement(tag)), { textContent: text });
  const say = (element, text) => Object.assign(element, { textContent: text, hidden: !text });
  const isOpen = () => state.stage === "playing";
  const isYourTurn = () => isOpen() && state.seats[state.to_move].yours;

  const build = () => {
    grid.style.setProperty("--size", size);
    for (let row = size; row > 0; row--) {
      add("span", row);
      for (let column = 0; column < size; column++) {
        buttons.push(Object.assign(add("button"), { id: letter(column) + row, tabIndex: -1 }));
      }
    }
    add("span");
    for (let column = 0; column < size; column++) add("span", letter(column));
    for (const link of document.querySelectorAll("[data-link]")) link.textContent = new URL(link.dataset.link, location.href);
  };

  // rove makes one square the board's stop for the Tab key.
  const rove = (to) => buttons.forEach((button) => (button.tabIndex = button === to ? 0 : -1));

  const drawBoard = () => {
    const cells = state.board.join("");
    const latest = state.moves.split(" ").at(-1);
    grid.classList.toggle("yours", isYourTurn());
    buttons.forEach((button, i) => {
      const content = { B: "black", W: "white" }[cells[i]] ?? (state.legal.includes(button.id) ? "legal" : "empty-square");
      button.className = button.id === latest ? `${content} latest` : content;
      button.setAttribute("aria-label", `${button.id}, ${content.replace("-", " ")}`);
    });
    if (!grid.contains(document.activeElement)) rove(grid.querySelector(".legal") ?? buttons[0]);
  };

  const describe = (seat) => {
    if (seat.kind === "person") return seat.yours ? "you" : "a person";
    if (seat.kind === "bot") return "our bot";
    if (!isOpen()) return "a client";
    return seat.ready ? "client connected" : "client not connected";
  };

  const drawSeats = () => {
    document.querySelectorAll(".seats li").forEach((item, i) => {
      const seat = state.seats[i];
      item.classList.toggle("moving", isOpen() && i === state.to_move);
      item.querySelector(".tally").textContent = seat.discs;
      item.querySelector(".who").textContent = describe(seat);
      say(item.querySelector(".bad"), seat.fault ? `${seat.fault.kind}: ${seat.fault.reason}` : "");
      byId(`join${i}`)?.toggleAttribute("hidden", seat.ready);
    });
  };

  const draw = () => {
    drawBoard();
    drawSeats();
    if (byId("status").textContent !== state.status) byId("status").textContent = state.status;
    say(byId("moves"), state.moves).scrollTop = byId("moves").scrollHeight;
    byId("while-open").hidden = !isOpen();
    Object.assign(byId("replay"), { hidden: !state.replay, href: `../${state.replay ?? ""}` });
  };

  const move = async (square) => {
    try {
      const response = await fetch(`${api}/moves`, { method: "POST", body: JSON.stringify({ square }) });
      say(byId("problem"), (await response.json()).error ?? "");
    } catch {
      say(byId("problem"), "The move did not reach the server.");
    }
  };

  // A browser has few connections to a server, so a hidden tab gives its own up.
  const listen = () => {
    stream?.close();
    if (document.hidden) return;
    stream = new EventSource(`${api}/events`);
    stream.onmessage = (event) => {
      state = JSON.parse(event.data);
      if (!isOpen()) stream.close();
      byId("offline").hidden = true;
      draw();
    };
    stream.onerror = async () => {
      stream.close();
      const gone = (await fetch(api).catch(() => null))?.status === 404;
      byId("offline").hidden = gone;
      if (!gone) return setTimeout(listen, 2000);
      state = { ...state, stage: "ended", legal: [], status: "The server no longer has this game" };
      draw();
    };
  };

  grid.addEventListener("click", ({ target }) => {
    if (isYourTurn() && state.legal.includes(target.id)) move(target.id);
  });
  grid.addEventListener("focusin", ({ target }) => rove(target));
  grid.addEventListener("keydown", (event) => {
    const at = buttons.indexOf(event.target);
    const column = at % size;
    const step = { ArrowLeft: column > 0 ? -1 : 0, ArrowRight: column < size - 1 ? 1 : 0, ArrowUp: -size, ArrowDown: size }[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    buttons[at + step]?.focus();
  });
  document.addEventListener("visibilitychange", listen);

  build();
  draw();
  listen();
}
