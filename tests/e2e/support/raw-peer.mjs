// A peer that speaks just enough of Part 6, without security, to ignore a server's limits.
import { once } from "node:events";
import { createConnection } from "node:net";

export function words(...numbers) {
  const bytes = Buffer.alloc(4 * numbers.length);
  numbers.forEach((number, i) => bytes.writeUInt32LE(number >>> 0, 4 * i));
  return bytes;
}

export const text = (value) => Buffer.concat([words(value.length), Buffer.from(value)]);

/** The id of a request's binary encoding, then an empty RequestHeader and the request's fields. */
export function request(encodingId, ...fields) {
  const header = [Buffer.alloc(2), words(0, 0, 0, 0, -1, 0), Buffer.alloc(3)];
  return Buffer.concat([words(1 + (encodingId << 16)), ...header, ...fields]);
}

export class RawPeer {
  #sequence = 1;

  /** Resolves once the channel is open. */
  static async open(port) {
    const peer = new RawPeer();
    peer.socket = createConnection(port, "127.0.0.1").on("error", () => {});
    peer.closed = new Promise((resolve) => peer.socket.on("close", resolve));
    peer.write("HELF", words(0, 65_536, 65_536, 0, 0, -1));
    await once(peer.socket, "data");
    const policy = text("http://opcfoundation.org/UA/SecurityPolicy#None");
    const body = request(446, words(0, 0, 1, -1, 600_000));
    peer.write("OPNF", words(0), policy, words(-1, -1, peer.#sequence++, 1), body);
    const [answer] = await once(peer.socket, "data");
    // The response ends with the token's channel, id, time and lifetime, and an empty nonce.
    peer.token = answer.subarray(-24, -16);
    return peer;
  }

  write(type, ...parts) {
    const body = Buffer.concat(parts);
    this.socket.write(Buffer.concat([Buffer.from(type), words(body.length + 8), body]));
  }

  send(body, { finish = true } = {}) {
    const size = 65_000;
    for (let start = 0; start < body.length; start += size) {
      const type = finish && start + size >= body.length ? "MSGF" : "MSGC";
      this.write(type, this.token, words(this.#sequence++, 2), body.subarray(start, start + size));
    }
  }
}
