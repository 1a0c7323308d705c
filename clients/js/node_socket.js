// As much of a browser's WebSocket as plotd.js needs, for Node before version 22.

import { randomBytes } from "node:crypto";
import http from "node:http";
import https from "node:https";

const [TEXT, CLOSE, PING, PONG] = [1, 8, 9, 10];
const LAST = 0x80;

// The first frame in `bytes`, if all of it has come. A server's frames have no mask.
function firstFrame(bytes) {
  const short = bytes[1] & 0x7f;
  const start = 2 + ({ 126: 2, 127: 8 }[short] ?? 0);
  if (bytes.length < start) {
    return null;
  }
  const end = start + (short < 126 ? short : short === 126 ? bytes.readUInt16BE(2) : bytes.readUIntBE(4, 6));
  return bytes.length < end ? null : { head: bytes[0], payload: bytes.subarray(start, end), end };
}

export class NodeSocket {
  #stream;
  #unread = Buffer.alloc(0);
  #message = [];

  constructor(address) {
    const headers = {
      Connection: "Upgrade",
      Upgrade: "websocket",
      "Sec-WebSocket-Version": "13",
      "Sec-WebSocket-Key": randomBytes(16).toString("base64"),
    };
    const request = (address.protocol === "wss:" ? https : http).get(address.href.replace("ws", "http"), { headers });
    request.on("error", (error) => this.onerror(error));
    request.on("response", (response) => {
      this.onerror({ message: `It answered ${response.statusCode} ${response.statusMessage}` });
      response.destroy();
    });
    request.on("upgrade", (_, stream, first) => {
      this.#stream = stream.setNoDelay();
      stream.on("data", (bytes) => this.#receive(bytes));
      stream.on("end", () => stream.end());
      stream.on("error", () => {}); // it closes next
      stream.on("close", () => this.onclose?.());
      this.#unread = first;
      this.onopen();
    });
  }

  get bufferedAmount() {
    return this.#stream.writableLength;
  }

  send(text) {
    this.#write(TEXT, Buffer.from(text));
  }

  close(code) {
    this.#write(CLOSE, Buffer.from([code >> 8, code & 255]));
  }

  #write(kind, payload) {
    const size = payload.length;
    const head = Buffer.alloc(size < 126 ? 2 : size < 65536 ? 4 : 10);
    head[0] = LAST | kind;
    head[1] = 0x80 | (size < 126 ? size : size < 65536 ? 126 : 127);
    if (size >= 126) {
      if (size < 65536) {
        head.writeUInt16BE(size, 2);
      } else {
        head.writeUIntBE(size, 4, 6);
      }
    }
    const mask = randomBytes(4);
    const frame = Buffer.concat([head, mask, payload]);
    for (let i = 0, start = frame.length - size; i < size; i++) {
      frame[start + i] ^= mask[i & 3];
    }
    this.#stream.write(frame);
  }

  #receive(bytes) {
    this.#unread = Buffer.concat([this.#unread, bytes]);
    for (let frame; (frame = firstFrame(this.#unread));) {
      this.#unread = this.#unread.subarray(frame.end);
      const kind = frame.head & 15;
      if (kind === CLOSE) {
        this.#stream.end();
      } else if (kind === PING) {
        this.#write(PONG, frame.payload);
      } else if (kind <= TEXT && this.#message.push(frame.payload) && frame.head & LAST) {
        this.onmessage({ data: Buffer.concat(this.#message.splice(0)).toString() });
      }
    }
  }
}
