// The daemon's routes and events, with the token.

// The token is taken out of the address, so that it stays out of bookmarks and screenshots.
const linked = new URLSearchParams(location.search).get("token");
if (linked) {
  sessionStorage.setItem("token", linked);
  history.replaceState(null, "", location.pathname);
}
const token = sessionStorage.getItem("token") ?? "";

export async function request(method, path, query = {}, body = undefined) {
  const headers = { Authorization: `Bearer ${token}` };
  const response = await fetch(`api/${path}?${new URLSearchParams(query)}`, { method, headers, body });
  if (!response.ok) {
    const { message } = await response.json().catch(() => ({ message: "The daemon is too busy. Try again." }));
    throw Object.assign(new Error(message), { status: response.status });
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

export async function bytes(method, path, query) {
  return (await request(method, path, query)).arrayBuffer();
}

// Connects again whenever the connection is lost. `onClose` hears why.
export function follow({ onOpen, onMessage, onClose }) {
  const address = new URL(`api/events?${new URLSearchParams({ token })}`, location.href);
  address.protocol = address.protocol.replace("http", "ws");
  const socket = new WebSocket(address);
  socket.onopen = onOpen;
  socket.onmessage = (event) => onMessage(JSON.parse(event.data));
  socket.onclose = async () => {
    const fault = await request("GET", "status").then(
      () => null,
      (error) => error,
    );
    onClose(fault instanceof TypeError ? "The daemon does not answer. Trying again…" : fault?.message);
    setTimeout(() => follow({ onOpen, onMessage, onClose }), 1500);
  };
}
