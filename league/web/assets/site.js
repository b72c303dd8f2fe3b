// Shows times in the visitor's zone, and keeps the parts marked data-live up to date.
"use strict";
{
  const clock = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" });

  const localise = (root) => {
    for (const time of root.querySelectorAll("time")) time.textContent = clock.format(new Date(time.dateTime));
  };

  // replace renews one part, and keeps the focus on the link that had it.
  const replace = (part, fresh) => {
    if (!fresh || part.innerHTML === fresh.innerHTML) return;
    const focused = part.contains(document.activeElement) && document.activeElement.getAttribute("href");
    const links = () => [...part.querySelectorAll("a")].filter((a) => a.getAttribute("href") === focused);
    const nth = links().indexOf(document.activeElement);
    part.replaceChildren(...fresh.childNodes);
    links()[nth]?.focus({ preventScroll: true });
  };

  const refresh = async () => {
    const response = await fetch(location.href);
    if (!response.ok) throw new Error(response.statusText);
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    localise(page);
    for (const part of document.querySelectorAll("[data-live]")) replace(part, page.getElementById(part.id));
    document.body.dataset.refresh = page.body.dataset.refresh;
  };

  const keepFresh = async () => {
    const offline = document.getElementById("offline");
    while (document.body.dataset.refresh > 0) {
      await new Promise((wake) => setTimeout(wake, 1000 * document.body.dataset.refresh));
      if (!document.hidden) offline.hidden = await refresh().then(() => true, () => false);
    }
  };

  localise(document);
  keepFresh();
}
