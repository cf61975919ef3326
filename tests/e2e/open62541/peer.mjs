// Drives tests/tools/open62541_peer: the library's stock server or client, in a process of its own.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Authority } from "../support/authority.mjs";
import { run, start, tempFolder } from "../support/programs.mjs";
import { waitFor } from "../support/wait.mjs";

export const POLICIES = ["Basic256Sha256", "Aes128_Sha256_RsaOaep", "Aes256_Sha256_RsaPss"];

export async function startPeer(options) {
  const words = Object.entries(options).map(([name, value]) => `${name}=${value}`);
  const peer = start("open62541-peer", words, { native: true });
  await peer.waitForLine(/^ready$/);
  peer.do = async (command, argument = "") => {
    const text = typeof argument === "string" ? argument : JSON.stringify(argument);
    const reply = JSON.parse(await peer.ask(`${command} ${text}`));
    if ("error" in reply) throw new Error(`${command}: ${reply.error}`);
    return reply.result;
  };
  return peer;
}

/**
 * A folder for a bridge that trusts the peer and knows its user, and the options with which the
 * peer trusts that bridge.
 */
export async function exchangeCertificates() {
  const folder = tempFolder();
  const authority = new Authority(folder, "authority");
  authority.openssl("genrsa -out peer.key 2048");
  const issued = authority.issue("peer", "peer.key");
  authority.openssl(`x509 -in ${issued} -outform der -out peer.der`);
  const options = {
    certificate: authority.file("peer.der"),
    key: authority.file("peer.key"),
    trusted: join(folder, "state/pki/own/certificate.der"),
    user: "shift-lead",
    password: "pässword #1",
  };
  writeFileSync(join(folder, "admin.toml"), "");
  writeFileSync(join(folder, "peer.password"), options.password);
  for (const [group, command, ...words] of [
    ["cert", "renew"],
    ["cert", "trust", issued],
    ["user", "add", options.user, "--role", "operator"],
  ]) {
    const { code, stderr } = await run("opcbridge", [group, command, "admin.toml", ...words], {
      cwd: folder,
      native: true,
      input: options.password,
    });
    assert.equal(code, 0, stderr);
  }
  return { folder, options };
}

const EVENT_FIELDS = ["EventId", "EventType", "SourceName", "Message", "Severity", "Retain"];
const STATES = ["ActiveState", "AckedState"];

/** The stock client. Requests and responses are in the JSON encoding of Part 6. */
export async function startClient(options) {
  const client = await startPeer({ role: "client", ...options });

  /** `next` resolves to the next notification that `matches`. */
  async function subscribe(NodeId, AttributeId, parameters, read) {
    const id = await client.do("subscribe", {
      ItemToMonitor: { NodeId, AttributeId },
      MonitoringMode: 2,
      RequestedParameters: { SamplingInterval: 50, QueueSize: 1000, ...parameters },
    });
    let taken = 0;
    const next = (matches = () => true) =>
      waitFor(`a notification of ${NodeId}`, async () => {
        const all = (await client.do("notifications")).filter(([of]) => of === id);
        while (taken < all.length) {
          const notification = read(all[taken++][1]);
          if (matches(notification)) return notification;
        }
      });
    return { id, next };
  }

  return Object.assign(client, {
    async read(NodeId) {
      return (await client.do("Read", { NodesToRead: [{ NodeId, AttributeId: 13 }] })).Results[0];
    },
    /** Resolves to the status code. */
    async call(ObjectId, MethodId, ...InputArguments) {
      const request = { MethodsToCall: [{ ObjectId, MethodId, InputArguments }] };
      return (await client.do("Call", request)).Results[0]?.StatusCode ?? 0;
    },
    watchValue: (node) => subscribe(node, 13, {}, (value) => value),
    watchEvents(node) {
      const select = (TypeDefinitionId, ...path) => ({
        TypeDefinitionId,
        BrowsePath: path.map((Name) => ({ Name })),
        AttributeId: path.length > 0 ? 13 : 1,
      });
      const SelectClauses = [
        ...EVENT_FIELDS.map((name) => select("i=2041", name)),
        ...STATES.map((name) => select("i=2915", name, "Id")),
        select("i=2782"),
      ];
      const names = [...EVENT_FIELDS, ...STATES, "ConditionId"];
      return subscribe(node, 12, { Filter: { TypeId: "i=725", Body: { SelectClauses } } }, (list) =>
        Object.fromEntries(names.map((name, i) => [name, list.EventFields[i]?.Body])),
      );
    },
  });
}
