// Everything here is a nicety: the page works without it.
(() => {
  /** Counts down from the server's figure, since the device's clock may be wrong. @param {HTMLElement} clock */
  function countDown(clock) {
    const end = Date.now() + Number(clock.dataset.seconds) * 1000;
    setInterval(() => {
      const left = Math.max(0, Math.round((end - Date.now()) / 1000));
      clock.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    }, 1000);
  }

  /** Reloads only when the payment has moved on, so that focus is not disturbed. @param {HTMLElement} page */
  function follow(page) {
    const { url = "", phase } = page.dataset;
    let leaving = false;
    addEventListener("submit", () => (leaving = true));
    const look = async () => {
      try {
        const reply = await fetch(`${url}/status`);
        if (reply.ok && (await reply.text()) !== phase && !leaving) return location.replace(url);
      } catch {
        // Offline for now: look again later.
      }
      setTimeout(look, 2000);
    };
    setTimeout(look, 1000);
  }

  /** @param {HTMLElement} button */
  function handOff(button) {
    const { session = "", mode = "", automatic } = button.dataset;
    const launch = async () => {
      try {
        await window.launchCheckout(session, mode);
      } catch {
        document.getElementById("handoff-failed")?.removeAttribute("hidden");
      }
    };
    button.hidden = false;
    button.addEventListener("click", launch);
    // Once only, or Back would throw the learner forward again.
    if (automatic && !history.state?.launched) {
      history.replaceState({ launched: true }, "");
      addEventListener("load", launch);
    }
  }

  /** @param {HTMLElement} button */
  function offerPrinting(button) {
    button.hidden = false;
    button.addEventListener("click", () => print());
  }

  for (const [id, enhance] of Object.entries({ clock: countDown, live: follow, handoff: handOff, print: offerPrinting })) {
    const element = document.getElementById(id);
    if (element) enhance(element);
  }
  // A page restored from the browser's memory may be out of date.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
})();
