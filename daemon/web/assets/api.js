// The daemon's routes and events, with the token.

// The daemon speaks every second. Its first message has all the jobs, which takes time on a slow line.
const [SILENCE_MS, FIRST_MESSAGE_MS, RETRY_MS] = [4000, 30_000, 1500];
const NO_ANSWER = "The daemon does not answer.";

// The token is taken out of the address, so that it stays out of bookmarks and screenshots.
const linked = new URLSearchParams(location.search).get("token");
if (linked) {
  sessionStorage.setItem("token", linked);
  history.replaceState(null, "", location.pathname);
}
const token = sessionStorage.getItem("token") ?? "";

export async function request(method, path, query = {}, body = undefined, signal = undefined) {
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, { method, headers, body, signal }).catch(
    () => Promise.reject(new Error(NO_ANSWER)),
  );
  if (!response.ok) {
    const { message, option } = await response.json().catch(() => ({ message: "The daemon is too busy. Try again." }));
    throw Object.assign(new Error(message), { status: response.status, option });
  }
  return response;
}

export function openSocket(path) {
  const address = new URL(`api/${path}?${new URLSearchParams({ token })}`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  return new WebSocket(address);
}

export async function get(path) {
  return (await request("GET", path)).json();
}

export async function post(path, query, body) {
  return (await request("POST", path, query, body)).json();
}

export async function bytes(method, path) {
  return (await request(method, path)).arrayBuffer();
}

// Resolves when the socket has closed or fallen silent. A broken network closes nothing.
function listen(onMessage) {
  const socket = openSocket("events");
  return new Promise((resolve) => {
    let timer;
    const end = () => {
      clearTimeout(timer);
      socket.onopen = socket.onmessage = socket.onclose = null;
      socket.close();
      resolve();
    };
    // The second wait lets a page that was busy itself read what has come meanwhile.
    const allow = (ms) => {
      clearTimeout(timer);
      timer = setTimeout(() => (timer = setTimeout(end, 1000)), ms);
    };
    allow(SILENCE_MS);
    socket.onopen = () => allow(FIRST_MESSAGE_MS);
    socket.onmessage = ({ data }) => {
      allow(SILENCE_MS);
      onMessage(JSON.parse(data));
    };
    socket.onclose = end;
  });
}

// Connects again whenever the connection is lost. `onStart` gets the tables of options before each
// connection's first message, and `onLoss` hears the cause.
export async function follow({ onStart, onMessage, onLoss }) {
  for (;;) {
    let refusal;
    try {
      onStart(await (await request("GET", "options", {}, undefined, AbortSignal.timeout(2 * SILENCE_MS))).json());
      await listen(onMessage);
    } catch (error) {
      refusal = error.status && error.message;
    }
    onLoss(refusal || `${NO_ANSWER} What you see may be out of date. Trying again…`);
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}
