// Steps through a game. Each frame lists the pieces that change, as the server drew them.
"use strict";

// startReplay drives the replay that is in the page, and returns a function that stops it.
function startReplay() {
  const stopping = new AbortController();
  const untilStopped = { signal: stopping.signal };
  const byId = (id) => document.getElementById(id);
  const frames = JSON.parse(byId("frames").textContent);
  const last = frames.length - 1;
  const slider = byId("slider");
  const first = Number(slider.dataset.first);

  const groups = new Map([...document.querySelectorAll("[data-key]")].map((group) => [group.dataset.key, group]));
  const undo = []; // for each step taken, what its pieces were before
  let player = 0;
  let zoom = 1;

  const group = (key) => {
    if (!groups.has(key)) {
      const layer = byId(key.startsWith("^") ? "marks" : "pieces");
      groups.set(key, layer.appendChild(document.createElementNS(layer.namespaceURI, "g")));
    }
    return groups.get(key);
  };

  // seek draws each piece once, however many steps change it.
  const seek = (step) => {
    const wanted = new Map();
    while (undo.length < step) {
      const changes = Object.entries(frames[undo.length + 1].changes ?? {});
      undo.push(changes.map(([key]) => [key, wanted.get(key) ?? group(key).innerHTML]));
      for (const [key, markup] of changes) wanted.set(key, markup);
    }
    while (undo.length > step) {
      for (const [key, markup] of undo.pop()) wanted.set(key, markup);
    }
    for (const [key, markup] of wanted) group(key).innerHTML = markup;
  };

  const show = (step) => {
    step = Math.max(0, Math.min(last, step));
    seek(step);
    slider.value = step;
    byId("step").textContent = first + step;
    byId("note").textContent = frames[step].note;
    document.querySelectorAll(".tally").forEach((tally, seat) => (tally.textContent = frames[step].scores?.[seat] ?? ""));
  };

  const pause = () => {
    clearInterval(player);
    player = 0;
    byId("play").textContent = "Play";
  };

  const play = () => {
    if (player) return pause();
    if (undo.length === last) show(0);
    byId("play").textContent = "Pause";
    player = setInterval(() => (undo.length < last ? show(undo.length + 1) : pause()), last > 200 ? 100 : 500);
  };

  const go = (step) => {
    pause();
    show(step);
  };

  // advance passes into the next part of a long game at the end of this one.
  const advance = (steps) => {
    if (steps > 0 && undo.length === last) byId("later")?.click();
    if (steps < 0 && undo.length === 0) byId("earlier")?.click();
    go(undo.length + steps);
  };

  const scale = (factor) => {
    const stage = byId("stage");
    const before = zoom;
    const [left, top] = [stage.scrollLeft + stage.clientWidth / 2, stage.scrollTop + stage.clientHeight / 2];
    zoom = Math.max(1, Math.min(64, zoom * factor));
    stage.style.setProperty("--zoom", zoom);
    stage.scrollTo((left * zoom) / before - stage.clientWidth / 2, (top * zoom) / before - stage.clientHeight / 2);
  };

  const actions = [
    ["first", "Home", () => go(0)],
    ["back", "ArrowLeft", () => advance(-1)],
    ["play", " ", play],
    ["forward", "ArrowRight", () => advance(1)],
    ["last", "End", () => go(last)],
    ["larger", "+", () => scale(2)],
    ["smaller", "-", () => scale(1 / 2)],
  ];
  for (const [id, , act] of actions) byId(id).addEventListener("click", act);
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  document.addEventListener("keydown", (event) => {
    const action = actions.find(([, key]) => key === event.key);
    const pressesControl = event.key === " " && event.target.matches("button, summary");
    if (!action || pressesControl || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action[2]();
  }, untilStopped);

  // An address may end in #last, or in the number of a step.
  const follow = () => go(location.hash === "#last" ? last : (parseInt(location.hash.slice(1), 10) || 0) - first);
  addEventListener("hashchange", follow, untilStopped);
  follow();
  return () => {
    pause();
    stopping.abort();
  };
}

if (document.getElementById("frames")) startReplay();
