// Lets the tests use Element's crypto library, over HTTP on loopback.
// The arguments are the port to listen on and the homeserver's URL.
const http = require("node:http");
const { randomUUID, webcrypto } = require("node:crypto");
const { json } = require("node:stream/consumers");

globalThis.crypto ??= webcrypto; // Node 18 does not have it as a global.
const sdk = require("@matrix-org/matrix-sdk-crypto-wasm");

const [port, homeserver] = process.argv.slice(2);
const PATIENCE_MS = 45_000;
const PATHS = {
  [sdk.RequestType.KeysUpload]: "/keys/upload",
  [sdk.RequestType.KeysQuery]: "/keys/query",
  [sdk.RequestType.KeysClaim]: "/keys/claim",
};

async function call(token, method, path, body) {
  const headers = { Authorization: `Bearer ${token}` };
  const reply = await fetch(`${homeserver}/_matrix/client/v3${path}`, { method, headers, body });
  if (!reply.ok) throw new Error(`${method} ${path}: ${await reply.text()}`);
  return reply.json();
}

async function send(token, machine, request) {
  const reply =
    request.type === sdk.RequestType.ToDevice
      ? await call(token, "PUT", `/sendToDevice/${request.event_type}/${request.txn_id}`, request.body)
      : await call(token, "POST", PATHS[request.type], request.body);
  await machine.markRequestAsSent(request.id, request.type, JSON.stringify(reply));
}

async function newMachine(token) {
  const me = await call(token, "GET", "/account/whoami");
  return sdk.OlmMachine.initialize(new sdk.UserId(me.user_id), new sdk.DeviceId(me.device_id));
}

const users = (ids = []) => ids.map((id) => new sdk.UserId(id));

// Somebody whose client stays open, and so remembers the keys that it has seen.
class Person {
  static byToken = new Map();

  static async of(token) {
    if (!Person.byToken.has(token)) {
      Person.byToken.set(token, Object.assign(new Person(), { token, machine: await newMachine(token) }));
    }
    return Person.byToken.get(token);
  }

  async sync(timeout) {
    const since = this.since ? `&since=${this.since}` : "";
    const news = await call(this.token, "GET", `/sync?timeout=${timeout}${since}`);
    this.since = news.next_batch;
    await this.machine.receiveSyncChanges(
      JSON.stringify(news.to_device?.events ?? []),
      new sdk.DeviceLists(users(news.device_lists?.changed), users(news.device_lists?.left)),
      new Map(Object.entries(news.device_one_time_keys_count ?? {})),
    );
    for (const request of await this.machine.outgoingRequests()) await this.send(request);
    return news;
  }

  send(request) {
    return send(this.token, this.machine, request);
  }

  async say(roomId, userId, body) {
    const room = new sdk.RoomId(roomId);
    await this.machine.updateTrackedUsers(users([userId]));
    await this.sync(0);
    const claim = await this.machine.getMissingSessions(users([userId]));
    if (claim) await this.send(claim);
    const shares = await this.machine.shareRoomKey(room, users([userId]), new sdk.EncryptionSettings());
    for (const share of shares) await this.send(share);
    const content = JSON.stringify({ msgtype: "m.text", body });
    const path = `/rooms/${encodeURIComponent(roomId)}/send/m.room.encrypted/${randomUUID()}`;
    await call(this.token, "PUT", path, await this.machine.encryptRoomEvent(room, "m.room.message", content));
  }

  // It refuses to decrypt what comes from a device that its owner has not cross-signed.
  async hear(roomId, userId) {
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; ) {
      const events = (await this.sync(1000)).rooms?.join?.[roomId]?.timeline?.events ?? [];
      const event = events.find((one) => one.sender === userId && one.type === "m.room.encrypted");
      if (event) {
        const strict = new sdk.DecryptionSettings(sdk.TrustRequirement.CrossSigned);
        const plain = await this.machine.decryptRoomEvent(JSON.stringify(event), new sdk.RoomId(roomId), strict);
        return { body: JSON.parse(plain.event).content.body, warning: plain.shieldState(false).message ?? "" };
      }
    }
    throw new Error(`${userId} did not answer`);
  }
}

const actions = {
  // Publishes new keys for the token's device, as a client with an empty store does.
  async "/upload"({ token }) {
    const requests = await (await newMachine(token)).outgoingRequests();
    const { device_keys } = JSON.parse(requests.find((one) => one.type === sdk.RequestType.KeysUpload).body);
    return call(token, "POST", "/keys/upload", JSON.stringify({ device_keys }));
  },

  // What a contact makes of a device on first meeting it.
  async "/look"({ token, userId, deviceId }) {
    const machine = await newMachine(token);
    await send(token, machine, machine.queryKeysForUsers(users([userId])));
    const device = await machine.getDevice(new sdk.UserId(userId), new sdk.DeviceId(deviceId));
    const identity = await machine.getIdentity(new sdk.UserId(userId));
    return {
      signed: device?.isCrossSignedByOwner() ?? false,
      masterKey: identity ? Object.values(JSON.parse(identity.masterKey).keys)[0] : "",
    };
  },

  async "/ask"({ token, roomId, userId, text }) {
    const person = await Person.of(token);
    await person.say(roomId, userId, text);
    return person.hear(roomId, userId);
  },
};

async function serve(request, response) {
  try {
    const result = request.method === "GET" ? {} : await actions[request.url](await json(request));
    response.end(JSON.stringify(result));
  } catch (error) {
    response.writeHead(500).end(JSON.stringify({ error: error.description ?? String(error) }));
  }
}

sdk.initAsync().then(() => {
  const server = http.createServer(serve);
  server.keepAliveTimeout = 0;
  server.listen(Number(port), "127.0.0.1");
});
