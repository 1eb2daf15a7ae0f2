// Webhooks arrive after the page does, so it keeps itself up to date.
setInterval(async () => {
  const latest = new DOMParser().parseFromString(await (await fetch("/")).text(), "text/html");
  for (const id of ["learning", "chat", "messages"]) {
    const [shown, fresh] = [document.getElementById(id), latest.getElementById(id)];
    if (shown && fresh && shown.innerHTML !== fresh.innerHTML) shown.replaceWith(fresh);
  }
}, 1000);
