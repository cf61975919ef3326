import {
  clockTime,
  counted,
  element,
  inParts,
  name,
  number,
  show,
  sized,
  withAttributes,
} from "./dom.js";

/** @type {Record<string, string>} */
const KINDS = {
  ae_wrapper: "A&E wrapper",
  da_wrapper: "DA wrapper",
  ae_proxy: "A&E proxy",
  da_proxy: "DA proxy",
  upstream: "Alarm server",
};

/** @type {Record<string, string>} */
const SERVERS = { opcae: "Classic A&E server", opcda: "Classic DA server" };

const STATES = { connected: "Connected", connecting: "Connecting", faulted: "✕ Fault" };

/**
 * @param {string} title
 * @param {string} detail
 */
const box = (title, detail) =>
  element("div.box", element("strong", title), element("span.quiet", ...inParts(detail)));

/** @param {Queue} queue */
function queueFacts({ queued, queue_capacity: capacity, lost }) {
  const fill = capacity > 0 ? queued / capacity : 0;
  const meter = element("span.meter", sized(element("span"), fill));
  const queue = element("span", "Queue ", meter, ` ${Math.ceil(100 * fill)} %`);
  queue.title = `${number(queued)} of ${number(capacity)}`;
  return [
    queue,
    lost > 0 ? element("span.notice", `${number(lost)} lost`) : element("span", "0 lost"),
  ];
}

/** @param {string} text */
const sentence = (text) =>
  text.replace(/^\w(?=[a-z]* )/, (first) => first.toUpperCase()).replace(/\.?$/, ".");

/** @param {Fault} fault */
const explanation = ({ cause, cure }) =>
  element("p.fault", element("strong", sentence(cause)), ` ${cure}`);

/** @param {Bridge} bridge */
function auditFacts({ audits, audit_differences: differences }) {
  const found = element(
    differences > 0 ? "span.notice" : "span",
    counted(differences, "difference"),
  );
  return audits > 0 && element("span", `${counted(audits, "audit")}, `, found);
}

/** @param {Bridge} bridge */
function badTags({ bad_tag_count: count, bad_tags: tags }) {
  const rows = tags.map(({ tag, source, condition, status }) =>
    element(
      "li",
      name(tag),
      " ",
      element("span.tag", status),
      element("span.quiet", name(source), " ", name(condition)),
    ),
  );
  const all = withAttributes(element("a", `All ${number(count)} as JSON`), {
    href: "api/bad-tags",
  });
  return element(
    "div.fault",
    element("strong", `${counted(count, "bad tag")}.`),
    " An alarm cannot follow a tag that has no usable value. ",
    count > tags.length && all,
    element("ul.bad-tags", ...rows),
  );
}

/**
 * @param {Bridge} bridge
 * @param {UaServer | null} server
 */
function picture(bridge, server) {
  const { fault, waiting, kind, upstream } = bridge;
  const clients = kind.endsWith("_proxy")
    ? box(counted(bridge.clients.length, "Classic client"), "COM")
    : box(counted(server?.sessions.length ?? 0, "UA client"), server?.url ?? "");
  return element(
    `article.bridge.${bridge.state}`,
    box(SERVERS[upstream.split(":")[0].toLowerCase()] ?? "UA server", upstream),
    element(
      "div.link.upstream",
      element("strong", waiting ? "Waiting" : STATES[bridge.state]),
      element("span.quiet", `since ${clockTime(bridge.since)}`),
    ),
    box(bridge.name, KINDS[kind] ?? kind),
    element("div.link"),
    clients,
    element(
      "p.facts.quiet",
      element("span", `${number(bridge.passed)} received`),
      ...queueFacts(bridge),
      auditFacts(bridge),
    ),
    fault && explanation(fault),
    waiting && explanation(waiting),
    ...bridge.warnings.map((text) =>
      element("p.fault.warning", element("strong", "Warning. "), sentence(text)),
    ),
    bridge.bad_tag_count > 0 && badTags(bridge),
  );
}

/** @param {Status} status */
export function showBridges({ bridges, server, certificates_awaiting_trust: certificates }) {
  show(
    "bridges",
    ...bridges.map((bridge) => picture(bridge, server)),
    bridges.length === 0 &&
      element("p.empty", "The configuration has no wrapper, proxy or upstream."),
  );
  show(
    "certificates",
    certificates.length > 0 &&
      element(
        "div.fault",
        element("strong", `${counted(certificates.length, "certificate")} awaiting trust.`),
        " Compare the thumbprint with the peer's own, then use opcbridge cert trust.",
        element(
          "ul",
          ...certificates.map((each) =>
            element("li", `${each.subject} `, element("code", each.thumbprint)),
          ),
        ),
      ),
  );
}

/** @param {Status} status */
export function showClients({ bridges, server }) {
  const ua = (server?.sessions ?? []).map((session) => [
    session.name,
    `UA, security ${session.security}`,
    `${session.user} (${session.role})`,
    counted(session.items, "item"),
    `since ${clockTime(session.since)}`,
  ]);
  const classic = bridges.flatMap((bridge) =>
    bridge.clients.map((client) => [
      client.name,
      `Classic, ${bridge.name}`,
      client.user,
      "",
      `since ${clockTime(client.since)}`,
    ]),
  );
  const rows = [...ua, ...classic].map(([client, ...details]) =>
    element(
      "li",
      element("span", client || "Unnamed"),
      ...details.map((text) => element("span.quiet", text)),
    ),
  );
  show(
    "clients",
    rows.length > 0
      ? element("ul.clients", ...rows)
      : element("p.empty", "No client is connected."),
    server &&
      element("p.facts.quiet", element("span", "Towards UA clients:"), ...queueFacts(server)),
  );
}
