// Asking the server about a draft.

const NO_ANSWER = "pumpcheck does not answer. Is `pumpcheck serve` still running? Your changes are kept here.";

export async function ask(action, draft, more = {}) {
  const body = JSON.stringify({ draft, kind: draft.kind, ...more });
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`/case/${action}`, { method: "POST", headers, body }).catch(() => {
    throw new Error(NO_ANSWER);
  });
  if (!response.headers.get("Content-Type")?.includes("json")) throw new Error(await response.text());
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.errors.join(" ")), { status: response.status });
  return answer;
}

// Questions that run side by side slow each other down, so a new one waits this long for the last.
const PATIENCE_MS = 250;
const after = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

// A function that asks after a pause. Only the answer to its last call is ever shown.
export function latestOnly(pause, question, onAnswer, onError) {
  let latest = 0;
  let underWay = null;
  return async () => {
    const turn = ++latest;
    const ifLatest = (show) => (outcome) => turn === latest && show(outcome);
    await after(pause);
    await Promise.race([underWay, after(PATIENCE_MS)]);
    if (turn === latest) underWay = question().then(ifLatest(onAnswer), ifLatest(onError));
  };
}
