// Shows the replay of the loss that has been opened. Only one is in the page at a time.
{
  let close = () => {};
  for (const loss of document.querySelectorAll(".setback")) {
    loss.addEventListener("toggle", () => {
      const shown = loss.querySelector(".table");
      if (loss.open === Boolean(shown)) return;
      close();
      if (shown) return;
      loss.append(loss.querySelector("template").content.cloneNode(true));
      const stop = startReplay();
      close = () => {
        stop();
        loss.querySelector(".table").remove();
        loss.open = false;
        close = () => {};
      };
      loss.scrollIntoView({ block: "nearest" });
    });
  }
}
