// Servers that are old, small or careless, and what happens only after some time.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { Authority } from "../support/authority.mjs";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { freePort, run, start, tempFolder } from "../support/programs.mjs";
import { Relay } from "../support/relay.mjs";
import { connect, opcua } from "../support/ua-client.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { waitFor } from "../support/wait.mjs";

const authority = new Authority(tempFolder(), "authority", null, "urn:test:server");
const { folder } = authority;
const file = (name) => join(folder, name);
const options = { cwd: folder, native: true };
const read = (url, ...flags) =>
  run("opcbridge", ["read", url, "i=2259", "--config", "site.toml", ...flags], options);
const policyUri = (name) => `http://opcfoundation.org/UA/SecurityPolicy#${name}`;

before(async () => {
  authority.openssl("genrsa -out server.key 2048");
  authority.issue("valid", "server.key");
  writeFileSync(file("site.toml"), "");
  writeFileSync(file("password.txt"), "secret");
  assert.equal((await run("opcbridge", ["cert", "trust", "site.toml", "ca.pem"], options)).code, 0);
});

async function serve(t, { policy = "Basic256Sha256", certificate = "valid.pem", ...more } = {}) {
  const server = await startUaServer({
    users: { "shift-lead": "secret" },
    setup: ({ addressSpace, addVariable }) =>
      void addVariable(addressSpace.getOwnNamespace(), "Level", "Double", 0),
    options: {
      securityPolicies: [policyUri(policy)],
      securityModes: policy === "None" ? [1] : [2, 3],
      certificateFile: file(certificate),
      privateKeyFile: file("server.key"),
      ...more,
    },
  });
  t.after(() => server.kill());
  return server;
}

async function watch(t, url) {
  const args = ["watch", url, "--json", "ns=1;s=Level", "--config", "site.toml"];
  const program = start("opcbridge", args, options);
  t.after(() => program.stop());
  await program.waitForLine(/"value":0\.0,/, { stream: "stdout" });
  return program;
}

test("a secured link outlasts its tokens, though Publish is answered under the old one", async (t) => {
  const server = await serve(t, { defaultSecureTokenLifetime: 3000 });
  const relay = await Relay.start(server.port);
  t.after(() => relay.close());
  const program = await watch(t, relay.url);
  let renewals = 0;
  relay.alterAnswer = (bytes) => {
    renewals += bytes.includes("OPNF") ? 1 : 0;
    return bytes;
  };
  await waitFor("three renewals", () => renewals >= 3);
  await server.run(({ setValue }) => setValue("ns=1;s=Level", 1));
  await program.waitForLine(/"value":1\.0,/, { stream: "stdout" });
  assert.equal(program.stdout.length, 2, program.log);
  assert.doesNotMatch(program.log, /no link|lost/);
});

test("our server keeps a client that renews its token every two seconds", async (t) => {
  const bridge = await startBridge(
    (port) => `[server]\nlisten = "127.0.0.1:${port}"\nanonymous = "viewer"`,
    { folder, native: true },
  );
  t.after(() => stopBridge(bridge));
  const peer = new Authority(tempFolder(), "clients");
  peer.openssl("genrsa -out client.key 2048");
  const certificateFile = peer.issue("client", "client.key");
  await run("opcbridge", ["cert", "trust", "site.toml", peer.file("ca.pem")], options);
  const { client, session } = await waitFor("the trust to be seen", () =>
    connect(bridge.url, {
      applicationUri: "urn:test:peer",
      securityMode: opcua.MessageSecurityMode.SignAndEncrypt,
      securityPolicy: opcua.SecurityPolicy.Basic256Sha256,
      certificateFile,
      privateKeyFile: peer.file("client.key"),
      defaultSecureTokenLifetime: 2000,
    }).catch(() => null),
  );
  let renewals = 0;
  client.on("security_token_renewed", () => renewals++);
  try {
    await waitFor("three renewals", async () => {
      assert.equal((await session.read({ nodeId: "i=2259" })).value.value, 0);
      return renewals >= 3;
    });
  } finally {
    await client.disconnect();
  }
});

test("a certificate that expires ends the link, unless that is accepted", async (t) => {
  const stamp = (ms) => new Date(Date.now() + ms).toISOString().replace(/[-:T]|\.\d+/g, "");
  writeFileSync(file("brief.pem"), readFileSync(file("valid.pem")));
  const server = await serve(t, { certificate: "brief.pem" });
  // Only now, so that the server's slow start does not count.
  const dates = `-startdate ${stamp(-60_000)} -enddate ${stamp(8_000)}`;
  authority.issue("brief", "server.key", `-extensions application ${dates}`);
  await server.run(({ server }) => {
    server.invalidateCachedCertificates();
    server.endpoints[0].invalidateCertificates();
  });
  const program = await watch(t, server.url);
  await program.waitForLine(/certificate of CN=brief is expired.*accept_expired_certificate/);
  const { code, stderr } = await read(server.url, "--accept-expired-certificate");
  assert.equal(code, 0, stderr);
});

test("an old policy and a clear password need their keys, and each is warned of", async (t) => {
  const [old, clear] = await Promise.all([
    serve(t, { policy: "Basic256" }),
    serve(t, { policy: "None" }),
  ]);
  await clear.run(({ server, opcua }) => {
    for (const endpoint of server.endpoints[0].endpointDescriptions()) {
      endpoint.userIdentityTokens = [
        new opcua.UserTokenPolicy({ policyId: "clear", tokenType: opcua.UserTokenType.UserName }),
      ];
    }
  });
  const user = ["--user", "shift-lead", "--password-file", "password.txt", "--security", "None"];
  assert.match((await read(old.url)).stderr, /it offers Basic256/);
  assert.match((await read(clear.url, ...user)).stderr, /allow_clear_password = true/);

  const statusPort = await freePort();
  const alarm = (name) => `[[alarm]]\nsource = "${name}"\nname = "Level"\ntype = "ExclusiveLevel"
upstream = "${name}"\ninput = "ns=1;s=Level"\nhigh = 5`;
  const bridge = await startBridge(
    (port) => `[server]\nlisten = "127.0.0.1:${port}"\nanonymous = "viewer"
[status]\nlisten = "127.0.0.1:${statusPort}"
[[upstream]]\nname = "old"\nserver = "${old.url}"\nsecurity = "Basic256"
accept_expired_certificate = true
[[upstream]]\nname = "clear"\nserver = "${clear.url}"\nsecurity = "None"
user = "shift-lead"\npassword_file = "password.txt"\nallow_clear_password = true
${alarm("old")}\n${alarm("clear")}`,
    { folder, native: true },
  );
  await bridge.waitForLine(/old: connected/);
  await bridge.waitForLine(/clear: connected/);
  const page = await (await fetch(`http://127.0.0.1:${statusPort}/api/status`)).text();
  await stopBridge(bridge);
  const checked = await run("opcbridge", ["check", "opcbridge.toml"], options);
  for (const text of [bridge.log, page, checked.stdout.join("\n")]) {
    assert.match(text, /Basic256\\?" is a deprecated policy/);
    assert.match(text, /with accept_expired_certificate/);
    assert.match(text, /with allow_clear_password/);
  }
});

test("an endpoint that the unsecured list withholds is noticed", async (t) => {
  const relay = await Relay.start((await serve(t)).port);
  t.after(() => relay.close());
  // The mode comes just before the policy's URI, and 0 is no mode.
  const uri = Buffer.from(policyUri("Basic256Sha256"));
  const encrypted = Buffer.concat([Buffer.from([3, 0, 0, 0, uri.length, 0, 0, 0]), uri]);
  relay.alterAnswer = (bytes) => {
    const position = bytes.indexOf(encrypted);
    const isUnsecured = !relay.isSecured;
    relay.isSecured ||= position >= 0;
    if (position >= 0 && isUnsecured) bytes[position] = 0;
    return bytes;
  };
  const { code, stderr } = await read(relay.url);
  assert.match(stderr, /stronger endpoint was withheld.*with SignAndEncrypt.*with Sign\./);
  assert.equal(code, 1);
});

test("no request exceeds the message size that the server states", async (t) => {
  const server = await serve(t, { policy: "None" });
  const relay = await Relay.start(server.port);
  t.after(() => relay.close());
  relay.alterAnswer = (bytes) => {
    if (bytes.toString("latin1", 0, 4) === "ACKF") bytes.writeUInt32LE(8192, 20);
    return bytes;
  };
  await server.run(({ server, state }) => {
    state.requests = [];
    server.on("request", (request) =>
      state.requests.push([request.schema.name, request.binaryStoreSize()]),
    );
  });
  const ids = Array(1000).fill("ns=1;s=Level");
  const { code, stdout } = await read(relay.url, "--security", "None", "--json", ...ids);
  assert.deepEqual([code, stdout.length], [0, 1001]);
  const requests = await server.run(({ state }) => state.requests);
  assert.ok(Math.max(...requests.map(([, size]) => size)) <= 8192);
  // Its answer would make open62541 connect anew, in a race with our own requests.
  assert.ok(!requests.some(([name]) => name === "FindServersRequest"));
});
