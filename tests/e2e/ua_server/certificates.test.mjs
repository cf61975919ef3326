// Chains, weak and misused certificates, and what expires while a client is connected.
import assert from "node:assert/strict";
import { X509Certificate } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { Authority } from "../support/authority.mjs";
import { startBridge, stopBridge } from "../support/bridge.mjs";
import { run, tempFolder } from "../support/programs.mjs";
import { clientCertificates, connect, opcua } from "../support/ua-client.mjs";
import { startUaServer } from "../support/ua-server.mjs";
import { waitFor } from "../support/wait.mjs";

const folder = tempFolder();
const root = new Authority(folder, "root");
const site = new Authority(folder, "site", root);
const key = root.file("peer.key");
const derOf = (file) => new X509Certificate(readFileSync(file)).raw;
let bridge, ownFiles;

const configuration =
  (more = "") =>
  (port) => `state_dir = '${join(folder, "state")}'
[server]
listen = ${port}
security = ["None", "Basic256Sha256", "Aes256_Sha256_RsaPss"]
anonymous = "viewer"
${more}`;

function chainOf(...files) {
  const path = files[0].replace(".pem", "-chain.pem");
  writeFileSync(path, files.map((file) => readFileSync(file)).join(""));
  return path;
}

function open(certificateFile, { url = bridge.url, ...options } = {}) {
  return connect(url, {
    applicationUri: "urn:test:peer",
    securityMode: opcua.MessageSecurityMode.SignAndEncrypt,
    securityPolicy: opcua.SecurityPolicy.Basic256Sha256,
    certificateFile,
    privateKeyFile: key,
    ...options,
  });
}

async function assertServed(...args) {
  const connection = await open(...args);
  assert.equal((await connection.read("i=2259")).statusCode.name, "Good");
  await connection.close();
}

async function assertRefused(certificateFile, logged) {
  await assert.rejects(open(certificateFile));
  await bridge.waitForLine(logged);
}

const command = (args, options) =>
  run("opcbridge", args, { cwd: folder, native: true, ...options });

/** A state folder that trusts the root, with an empty configuration beside it. */
function makeState(parent, certificateFile, keyFile) {
  const pki = join(parent, "state/pki");
  for (const name of ["own", "trusted"]) mkdirSync(join(pki, name), { recursive: true });
  copyFileSync(certificateFile, join(pki, "own/certificate.pem"));
  copyFileSync(keyFile, join(pki, "own/private-key.pem"));
  copyFileSync(root.file("ca.pem"), join(pki, "trusted/root.pem"));
  writeFileSync(join(parent, "admin.toml"), "");
}

before(async () => {
  root.openssl("genrsa -out peer.key 2048");
  root.openssl("genrsa -out own.key 2048");
  root.openssl(
    "req -x509 -sha1 -key peer.key -out sha1.pem -subj /CN=old -addext subjectAltName=URI:urn:test:peer",
  );
  ownFiles = [site.issue("bridge", root.file("own.key")), site.file("ca.pem"), root.file("ca.pem")];
  makeState(folder, chainOf(...ownFiles), root.file("own.key"));
  copyFileSync(root.file("sha1.pem"), join(folder, "state/pki/trusted/sha1.pem"));
  await command(["user", "add", "admin.toml", "panel"], { input: "the panels' password" });
  // node-opcua wants each of our authorities at hand, with its revocation list.
  const manager = clientCertificates();
  await manager.initialize();
  for (const authority of [root, site]) {
    authority.openssl("ca -config ca.cnf -gencrl -out list.pem");
    authority.openssl("crl -in list.pem -outform der -out list.crl");
    await manager.addIssuer(derOf(authority.file("ca.pem")));
    await manager.addRevocationList(readFileSync(authority.file("list.crl")));
  }
  bridge = await startBridge(configuration(), { folder });
});

after(() => stopBridge(bridge));

test("a client's chain is used, and ours is sent", async () => {
  const leaf = site.issue("station", key);
  await assertRefused(leaf, /CN=station is not trusted/);
  const connection = await open(chainOf(leaf, site.file("ca.pem"), root.file("ca.pem")));
  assert.equal((await connection.read("i=2259")).statusCode.name, "Good");
  for (const endpoint of await connection.client.getEndpoints()) {
    assert.deepEqual(endpoint.serverCertificate, Buffer.concat(ownFiles.map(derOf)));
  }
  await connection.close();
});

test("as a client we send the chain too, to a server that knows only the root", async () => {
  const cwd = tempFolder();
  const leaf = site.issue("reader", key);
  makeState(cwd, chainOf(leaf, site.file("ca.pem")), key);
  const args = ["read", bridge.url, "i=2259", "--config", "admin.toml"];
  const { code, stderr } = await command([...args, "--security", "Aes256_Sha256_RsaPss"], { cwd });
  assert.equal(code, 0, stderr);
});

test("a server's certificate from an end certificate of version 1 is refused", async (t) => {
  const clerk = new Authority(folder, "clerk", null, "urn:test:server");
  clerk.openssl("req -new -key ca.key -out clerk.csr -subj /CN=clerk");
  root.openssl(
    `x509 -req -in ${clerk.file("clerk.csr")} -CA ca.pem -CAkey ca.key -out ${clerk.file("ca.pem")}`,
  );
  const server = await startUaServer({
    options: {
      securityPolicies: [opcua.SecurityPolicy.Basic256Sha256],
      securityModes: [3],
      certificateFile: chainOf(clerk.issue("impostor", key), clerk.file("ca.pem")),
      privateKeyFile: key,
    },
  });
  t.after(() => server.kill());
  const { code, stderr } = await command(["read", server.url, "i=2259", "--config", "admin.toml"]);
  assert.match(stderr, /CN=impostor has an issuer that is no certificate authority \(CN=clerk\)/);
  assert.equal(code, 1);
});

test("an e-mail certificate and a critical policy are refused, each with its cause", async () => {
  const issueWith = (name, extension) => {
    writeFileSync(root.file("extra.cnf"), `subjectAltName = URI:urn:test:peer\n${extension}`);
    return root.issue(name, key, "-extfile extra.cnf");
  };
  await assertRefused(
    issueWith("mail", "extendedKeyUsage = emailProtection"),
    /CN=mail is not for use by a UA client/,
  );
  await assertRefused(
    issueWith("strict", "certificatePolicies = critical, 1.2.3.4"),
    /CN=strict has a critical extension that we cannot check: certificatePolicies/,
  );
});

test("SHA-1 is refused unless its key allows it, which is warned of", async (t) => {
  await assertRefused(root.file("sha1.pem"), /CN=old is signed with SHA-1.*allow_sha1_cert/);
  const tolerant = await startBridge(configuration("allow_sha1_certificates = true"), {
    native: true,
  });
  t.after(() => stopBridge(tolerant));
  await assertServed(root.file("sha1.pem"), { url: tolerant.url });
  assert.match(tolerant.log, /warning.*allow_sha1_certificates/i);
});

test("a certificate of another URI is refused with security, and ignored without", async () => {
  const certificate = root.issue("renamed", key);
  for (const securityMode of ["None", "SignAndEncrypt"]) {
    const connection = await open(certificate, {
      securityMode,
      securityPolicy: securityMode === "None" ? "None" : "Basic256Sha256",
    });
    const { client } = connection;
    const perform = client.performMessageTransaction.bind(client);
    client.performMessageTransaction = (request, done) => {
      if (request instanceof opcua.CreateSessionRequest) {
        request.clientCertificate = derOf(certificate);
        request.clientDescription.applicationUri = "urn:another";
      }
      perform(request, done);
    };
    if (securityMode === "None") await (await client.createSession()).close();
    else await assert.rejects(client.createSession(), /BadCertificateUriInvalid/);
    await connection.close();
  }
  await bridge.waitForLine(/application urn:test:peer, but it calls itself urn:another/);
});

test("twelve panels sign in at once as one user", async () => {
  const user = {
    type: opcua.UserTokenType.UserName,
    userName: "panel",
    password: "the panels' password",
  };
  const panels = await Promise.all(Array.from({ length: 12 }, () => connect(bridge.url, { user })));
  await Promise.all(panels.map((panel) => panel.close()));
  assert.doesNotMatch(bridge.log, /wrong password/);
});

test("a subscription goes on while short-lived tokens are renewed", async () => {
  const connection = await open(root.issue("renewing", key), {
    defaultSecureTokenLifetime: 3000,
    tokenRenewalInterval: 250,
  });
  let [renewals, losses, values] = [0, 0, 0];
  connection.client.on("security_token_renewed", () => renewals++);
  connection.client.on("connection_lost", () => losses++);
  const subscription = await connection.subscribe();
  const item = await subscription.monitor({ nodeId: "i=2258" }, { samplingInterval: 100 }, 2);
  item.on("changed", () => values++);
  await waitFor("renewals beyond the first token's life", () => renewals > 16 || losses > 0);
  const soFar = values;
  await waitFor("a further value", () => values > soFar || losses > 0);
  assert.equal(losses, 0);
  await connection.close();
});

test("a session ends when its client's certificate expires", async () => {
  const end = new Date(Date.now() + 6000).toISOString().replace(/[-:T]|\.\d+/g, "");
  const brief = root.issue("brief", key, `-extensions application -enddate ${end}`);
  const connection = await open(brief, { applicationName: "brief" });
  await bridge.waitForLine(/brief .*has gone: its user or certificate is no longer accepted/);
  await bridge.waitForLine(/CN=brief is expired/);
  await assert.rejects(connection.client.createSession(), /BadSecurityChecksFailed/);
  await connection.close();
});
