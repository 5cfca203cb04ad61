// A page that opens at its top lays out its later sections only once a figure is live, and one at a
// time. The browser still shows any that the reader scrolls to.

(() => {
  const LATER = "article > section > section ~ section"; // as in visit.css
  const LOOK_MILLISECONDS = 50;
  const isLoading = () => document.querySelector(".cq-live") && !document.querySelector(".cq-live:not([data-state=loading])");
  let waiting = [];
  let timer = null;

  function next() {
    if (isLoading()) return (timer = setTimeout(next, LOOK_MILLISECONDS));
    waiting.shift()?.classList.remove("cq-later");
    timer = waiting.length ? setTimeout(next, LOOK_MILLISECONDS) : null;
  }

  cq.layout = {
    putOff() {
      cq.layout.finish();
      if (!document.querySelector(".cq-live")) return;
      waiting = [...document.querySelectorAll(LATER)];
      for (const section of waiting) section.classList.add("cq-later");
      next();
    },

    finish() {
      clearTimeout(timer);
      for (const section of waiting.splice(0)) section.classList.remove("cq-later");
    },
  };

  // Their heights are guesses until then, and a scroll across them would miss its mark.
  for (const type of ["click", "keydown", "popstate"]) addEventListener(type, cq.layout.finish, { capture: true });

  const { classList } = document.documentElement;
  if (classList.contains("cq-opening")) cq.layout.putOff(); // see head_start.py
  classList.remove("cq-opening");
})();
