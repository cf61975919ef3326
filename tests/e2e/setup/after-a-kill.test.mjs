// The two cures that docs/state.md gives for a state file, after a kill has left its log behind.
import assert from "node:assert/strict";
import { cpSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { wrapperTable } from "../ae_wrapper/plant.mjs";
import { openServer, startBridge, stopBridge } from "../support/bridge.mjs";
import { tempFolder } from "../support/programs.mjs";
import { startSimulator } from "../support/simulator.mjs";
import { connect } from "../support/ua-client.mjs";

test("the bridge starts with a backup copied over the folder, and with the file moved away", async (t) => {
  const sim = await startSimulator();
  t.after(() => sim.exit());
  const [folder, backup] = [tempFolder(), tempFolder()];
  const state = join(folder, "state");

  /** Each run stores one more namespace. Resolves to the last words of all that are stored. */
  async function runWith(name, end) {
    const config = (port) =>
      openServer(port) + wrapperTable(name, sim, `namespace_uri = "urn:${name}"`);
    const bridge = await startBridge(config, { folder });
    const client = await connect(bridge.url);
    const uris = (await client.read("i=2255")).value.value;
    await client.close();
    await end(bridge);
    return uris.slice(3).map((uri) => uri.split(":").at(-1));
  }
  async function kill(bridge) {
    await bridge.kill();
    assert.ok(statSync(join(state, "state.db-wal")).size > 0);
  }

  await runWith("A", stopBridge);
  cpSync(state, backup, { recursive: true });
  assert.deepEqual(await runWith("B", kill), ["A", "B"]);

  cpSync(backup, state, { recursive: true });
  assert.deepEqual(await runWith("C", kill), ["A", "C"]);
  assert.ok(statSync(join(state, "state.db-wal.old")).size > 0);

  renameSync(join(state, "state.db"), join(folder, "moved.db"));
  assert.deepEqual(await runWith("D", stopBridge), ["D"]);
});
