// Requests to the server, with the CSRF token and, in a frame, the session.

const meta = (name) => document.querySelector(`meta[name="${name}"]`)?.content ?? "";

export const carriedSession = meta("carried-session");
const PATIENCE_MS = 30_000;

/** A request that failed. `status` is 0 where the server was not reached. */
export class Failure extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export async function request(url, { body, headers = {}, keepalive = false } = {}) {
  let response;
  try {
    response = await fetch(url, {
      method: body === undefined ? "GET" : "POST",
      body: JSON.stringify(body),
      keepalive,
      signal: AbortSignal.timeout(PATIENCE_MS),
      headers: {
        Accept: "application/json",
        "Content-Type": "application/json",
        "X-CSRF-Token": meta("csrf"),
        ...(carriedSession && { "X-Carried-Session": carriedSession }),
        ...headers,
      },
    });
  } catch {
    throw new Failure(0, "The server cannot be reached.");
  }
  // A proxy in front of the server answers with a page of its own.
  const data = await response.json().catch(() => null);
  if (response.ok && data) return data;
  throw new Failure(response.status, data?.detail ?? "The server is not answering just now.");
}
