// Asking the server for JSON. Whatever goes wrong comes back as {errors: [...]}.

export async function ask(url, options) {
  try {
    const response = await fetch(url, options);
    const isJson = response.headers.get("content-type")?.includes("json");
    return isJson ? await response.json() : { errors: [await response.text()] };
  } catch {
    return { errors: ["pumpcheck does not answer. Is `pumpcheck serve` still running?"] };
  }
}
