// Asks the server for a digest of what the page shows, and asks for a run when that has changed.
export default function ({ data, parentElement, setTriggerValue }) {
  const look = async () => {
    const digest = await fetch(data.url).then(reply => reply.ok ? reply.text() : null, () => null);
    // A run that is on its way is left to finish, unless it seems to have been lost.
    const waiting = Date.now() - asked < 5000;
    if (parentElement.turn !== turn) return;
    if (digest !== null && digest !== data.digest && !waiting) {
      asked = Date.now();
      setTriggerValue("changed", digest);
    }
    setTimeout(look, data.milliseconds);
  };
  const turn = parentElement.turn = {};
  let asked = 0;
  setTimeout(look, data.milliseconds);
  return () => { if (parentElement.turn === turn) parentElement.turn = null; };
}
