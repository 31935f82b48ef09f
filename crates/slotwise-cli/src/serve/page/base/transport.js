// @ts-check
// Takes requests to the Slotwise that served this page. The page in one file has a module of its own in this one's place.

const token = new URLSearchParams(location.search).get("token");
const UNAUTHORIZED = 401;
const UNAVAILABLE = 503;

const GONE =
  'Slotwise does not answer. Start "slotwise serve" again, and open the address that it prints; your work is offered there.';
const RESTARTED = "Slotwise has been started again. Open the address that it printed; your work is offered there.";

/**
 * @param {string} route
 * @param {unknown} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function send(route, request, signal) {
  const headers = { Authorization: `Bearer ${token}`, "Content-Type": "application/json" };
  try {
    const response = await fetch(`/page/${route}`, { method: "POST", headers, body: JSON.stringify(request), signal });
    return response.status === UNAUTHORIZED ? Response.json({ error: RESTARTED }, { status: UNAUTHORIZED }) : response;
  } catch (error) {
    if (signal?.aborted) throw error;
    return Response.json({ error: GONE }, { status: UNAVAILABLE });
  }
}
