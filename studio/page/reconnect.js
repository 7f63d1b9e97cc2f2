// Finds the way into the next run of the studio, after this page's own has ended.

import { store } from "./store.js";

/** The next run shows this page's proof, and its own token masked by this page's pad. */
export async function lookForNextRun() {
  const [proof, pad] = store.state?.ticket.split(" ") ?? [];
  const answer = await fetch("/resume").then(
    (response) => response.text(),
    () => "",
  );
  const [, shown, masked] = /^([0-9a-f]{32}) ([0-9a-f]{32})$/.exec(answer) ?? [];
  if (!proof || shown !== proof) return;
  location.replace(`/${(BigInt(`0x${masked}`) ^ BigInt(`0x${pad}`)).toString(16).padStart(32, "0")}/`);
}
