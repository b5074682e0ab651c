// Asking the server about a draft.

const NO_ANSWER = "pumpcheck does not answer. Is `pumpcheck serve` still running? Your changes are kept here.";

export async function ask(action, draft, more = {}) {
  const body = JSON.stringify({ draft, kind: draft.kind, ...draft.view, ...more });
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`/case/${action}`, { method: "POST", headers, body }).catch(() => {
    throw new Error(NO_ANSWER);
  });
  if (!response.headers.get("Content-Type")?.includes("json")) throw new Error(await response.text());
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.errors.join(" ")), { status: response.status });
  return answer;
}

// A function that asks after a pause. Only the answer to its last call is ever shown.
// The question is told how to find out whether it is still the last.
export function latestOnly(pause, question, onAnswer, onError) {
  let timer;
  let latest = 0;
  return () => {
    const turn = ++latest;
    const isLatest = () => turn === latest;
    const ifLatest = (show) => (outcome) => isLatest() && show(outcome);
    clearTimeout(timer);
    timer = setTimeout(() => question(isLatest).then(ifLatest(onAnswer), ifLatest(onError)), pause);
  };
}
