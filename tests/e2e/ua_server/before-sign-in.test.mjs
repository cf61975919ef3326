// What docs/ua-server.md promises about peers that have not signed in.
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { RawPeer, request, text, words } from "../support/raw-peer.mjs";
import { connect } from "../support/ua-client.mjs";

const MIB = 1 << 20;

/** A Write of one array of empty DataValues, which take one byte each and 80 when decoded. */
const emptyValues = (count) =>
  request(
    673,
    ...[words(1), Buffer.alloc(2), words(13, -1), Buffer.from([0x01, 0x97]), words(count)],
    Buffer.alloc(count),
  );

test("they add less than 64 MiB, whatever they send, and clients are still served", async (t) => {
  const bridge = await startBridge(openServer);
  const client = await connect(bridge.url);
  const peers = [];
  t.after(async () => {
    for (const peer of peers) peer.socket.destroy();
    await client.close();
    await stopBridge(bridge);
  });
  const before = bridge.usage("VmRSS");
  const open = async () => peers[peers.push(await RawPeer.open(bridge.port)) - 1];

  for (const finish of [true, false, false]) {
    const peer = await open();
    peer.send(emptyValues(16 * MIB - 100), { finish });
    await peer.closed;
  }
  await bridge.waitForLine(/closed a UA connection whose peer had not signed in/);

  // GetEndpoints repeats its URL in the answer.
  for (let i = 0; i < 240; i++) {
    const peer = await open();
    peer.send(i % 2 ? emptyValues(60_000) : request(428, text("x".repeat(60_000)), words(0, 0)));
    await once(peer.socket, "data");
    peer.send(emptyValues(60_000), { finish: false });
  }

  assert.equal((await client.read("i=2259")).statusCode.name, "Good");
  await (await connect(bridge.url)).close();
  const grown = (bridge.usage("VmHWM") - before) / 1024;
  t.diagnostic(`grew by ${grown.toFixed(1)} MiB`);
  assert.ok(grown < 64, `${grown} MiB`);
});
