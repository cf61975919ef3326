// Both proxies between open62541's stock server and the raw COM client.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { ACKED, ACTIVE, connect, ENABLED, GOOD, pick } from "../ae_proxy/rig.mjs";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { DaServer, OPC_E_BADRIGHTS, r8 } from "../support/da-probe.mjs";
import { S_OK, startProbe } from "../support/probe.mjs";
import { freePort, run } from "../support/programs.mjs";
import { uniqueProgId } from "../support/simulator.mjs";
import { waitFor } from "../support/wait.mjs";
import { exchangeCertificates, POLICIES, startPeer } from "./peer.mjs";

const [SPEED, NAME] = ["ns-1;s-Speed", "ns-1;s-Name"];
const RUNNING = 1;

for (const isSecured of [false, true]) {
  describe(`the stock server, ${isSecured ? "secured" : "without security"}`, () => {
    const [aeProgId, daProgId] = [uniqueProgId("AE"), uniqueProgId("DA")];
    let options, url, server, bridge, probe, ae, da, statusUrl;
    const startServer = async () => (server = await startPeer({ role: "server", url, ...options }));
    const alarms = async () => (await (await fetch(`${statusUrl}/api/alarms`)).json()).alarms;

    before(async () => {
      let folder;
      if (isSecured) ({ folder, options } = await exchangeCertificates());
      const port = await freePort();
      url = `opc.tcp://127.0.0.1:${await freePort()}`;
      statusUrl = `http://127.0.0.1:${port}`;
      const security = isSecured
        ? `user = "shift-lead"\npassword_file = "peer.password"`
        : `security = "None"`;
      const table = (kind, progId) =>
        `[[${kind}]]\nprog_id = "${progId}"\nserver = "${url}"\n${security}\n`;
      probe = startProbe();
      await startServer();
      bridge = await startBridge(
        `[status]\nlisten = ${port}\n` + table("ae_proxy", aeProgId) + table("da_proxy", daProgId),
        { folder },
      );
      ae = await connect(probe, aeProgId);
      da = await DaServer.connect(probe, daProgId);
      await ae.stateIs(RUNNING);
      await waitFor("health", async () => (await fetch(`${statusUrl}/healthz`)).ok);
    });

    after(async () => {
      await Promise.all([probe?.kill(), server?.kill()]);
      await stopBridge(bridge);
    });

    test("tags are browsed, read, written and followed", async (t) => {
      const names = (await da.browse("ns-1;s-Pump")).map((element) => element.name);
      assert.ok(names.includes("Speed") && names.includes("Name"), `${names}`);
      assert.deepEqual(pick(await da.read(NAME), "value", "quality"), {
        value: "Kühlwasser",
        quality: GOOD,
      });
      const group = await da.watch(t, [SPEED], { rate: 50 });
      await group.shows(0, { value: 50, quality: GOOD });
      await server.do("speed", "61.5");
      await group.shows(0, { value: 61.5 });
      assert.equal(await da.write(SPEED, r8(70)), S_OK);
      await group.shows(0, { value: 70 });
      assert.equal(await da.write(NAME, r8(1)), OPC_E_BADRIGHTS);
    });

    test("an alarm is raised, listed, acknowledged and cleared", async (t) => {
      const events = await ae.subscribe(t, { filter: { types: 4, areas: ["/1:Plant"] } });
      await server.do("raise", "Pump tripped");
      const [raised] = await events.next();
      assert.deepEqual(pick(raised, "source", "condition", "message", "severity", "state"), {
        ...{ source: "Pump", condition: "Trip", message: "Pump tripped", severity: 850 },
        state: ENABLED | ACTIVE,
      });
      assert.deepEqual(
        (await events.standing()).map((event) => event.cookie),
        [raised.cookie],
      );
      assert.deepEqual(
        pick(
          await waitFor("the page", async () => (await alarms())[0]),
          "bridge",
          "source",
          "active",
          "acked",
        ),
        { bridge: aeProgId, source: "Pump", active: true, acked: false },
      );
      assert.deepEqual(await ae.ack([raised], "Seen"), [S_OK]);
      assert.equal((await events.next())[0].state, ENABLED | ACTIVE | ACKED);
      await server.do("clear", "acked");
      assert.equal((await events.next())[0].state, ENABLED | ACKED);
      assert.deepEqual(await events.standing(), []);
      await waitFor("an empty page", async () => (await alarms()).length === 0);
    });

    test("a simple event arrives", async (t) => {
      const events = await ae.subscribe(t, { filter: { types: 1 } });
      await server.do("emit", "Filter changed");
      assert.equal((await events.next())[0].message, "Filter changed");
    });

    test("after a restart of the server, values and alarms are its new ones", async (t) => {
      const events = await ae.subscribe(t, { filter: { types: 4 } });
      const group = await da.watch(t, [SPEED], { rate: 50 });
      await server.do("raise", "Before");
      await events.until((event) => event.message === "Before");
      await server.kill();
      await events.until((event) => event.quality !== GOOD);
      assert.equal((await fetch(`${statusUrl}/healthz`)).status, 503);
      await startServer();
      await server.do("speed", "12");
      await server.do("raise", "After");
      await group.shows(0, { value: 12, quality: GOOD });
      await events.until((event) => event.message === "After" && event.quality === GOOD);
      await waitFor("health", async () => (await fetch(`${statusUrl}/healthz`)).ok);
      assert.deepEqual(
        (await alarms()).map((alarm) => alarm.message),
        ["After"],
      );
    });

    for (const policy of isSecured ? [...POLICIES, "Basic256", "Basic128Rsa15"] : []) {
      test(`a user reads over ${policy}`, async () => {
        const flags = ["--security", policy, "--user", "shift-lead", "--password-file"];
        const { code, stdout, stderr } = await run(
          "opcbridge",
          [
            "read",
            url,
            "ns=1;s=Name",
            "--json",
            "--config",
            "admin.toml",
            ...flags,
            "peer.password",
          ],
          { cwd: bridge.folder, native: true },
        );
        assert.equal(code, 0, stderr);
        assert.equal(JSON.parse(stdout[0]).value, "Kühlwasser");
      });
    }
  });
}
