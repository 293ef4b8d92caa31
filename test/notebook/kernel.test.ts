import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Dealer } from "zeromq";
import { PROGRESS_ID } from "../../lib/display/channel";
import { Kernel } from "../../lib/notebook/kernel/client";
import { decodeMessage, encodeRequest, type Message } from "../../lib/notebook/kernel/messages";
import { Folder, PROCESS } from "./tools";

describe("the kernel", () => {
  let folder: Folder, kernel: Kernel, shell: string, pid: number;

  async function run(source: string, listen = (message: Message): unknown => message) {
    const messages: Message[] = [];
    const execute = () => kernel.execute(source, (message) => (messages.push(message), listen(message)));
    let reply;
    // tslab turns cells away for a moment after an error.
    while ((reply = await execute()).status === "abort") await sleep(50);
    return { ...reply, messages, text: messages.map(({ content }) => content.text ?? "").join("") };
  }

  before(async () => {
    folder = new Folder();
    kernel = new Kernel(folder.root);
    ({ shell } = await kernel.connect());
    pid = Number((await run(`console.log(${PROCESS}.pid)`)).text);
  });
  after(async () => {
    await kernel.stop();
    folder.remove();
  });

  it("listens on loopback only", function () {
    if (!existsSync("/proc/net/tcp")) this.skip();
    const open = readdirSync(`/proc/${pid}/fd`).map((fd) => readlinkSync(`/proc/${pid}/fd/${fd}`));
    const addresses = ["/proc/net/tcp", "/proc/net/tcp6"]
      .filter(existsSync)
      .flatMap((table) => readFileSync(table, "utf8").split("\n"))
      .map((line) => line.trim().split(/\s+/))
      .filter((fields) => fields[3] === "0A" && open.includes(`socket:[${fields[9]}]`))
      .map((fields) => fields[1].split(":")[0]);
    assert.deepEqual(addresses, Array(5).fill("0100007F"));
  });

  it("neither runs nor answers a message with the wrong signature", async () => {
    const stranger = new Dealer({ linger: 0 });
    stranger.connect(shell);
    const waiting = run("await { then(go: () => void) { (globalThis as any).setTimeout(go, 400); } };");
    await sleep(100);
    await stranger.send(encodeRequest("wrong", "execute_request", { code: "const forged = 1" }).frames);
    const { status, text } = await waiting;
    stranger.close();
    assert.deepEqual([status, text], ["ok", ""]);
    assert.equal((await run(`"forged" in (globalThis as any).__tslab__.exports`)).text, "false\n");
  });

  it("is believed only when its own messages are signed", () => {
    const frames = encodeRequest("key", "stream", { text: "a" }).frames.map((frame) => Buffer.from(frame));
    assert.equal(decodeMessage("key", frames)?.content.text, "a");
    assert.equal(decodeMessage("other", frames), undefined);
    assert.equal(decodeMessage("key", frames.with(-1, Buffer.from('{"text":"b"}'))), undefined);
  });

  it("loses none of 20,000 lines", async () => {
    const { text } = await run("for (let i = 0; i < 20000; i++) console.log(String(i));");
    assert.equal(text, Array.from({ length: 20000 }, (_, i) => `${i}\n`).join(""));
  });

  it("lends bondlab and its dependencies to any folder, and keeps variables between cells", async () => {
    await run(
      `import { frame, italy1994, simulate, solve } from "bondlab"; const a = 2; const rows = frame([{ a }]);`,
    );
    assert.equal(
      (await run(`const both = { a, b: rows.shape[0] }; JSON.stringify(both)`)).text,
      '{"a":2,"b":1}\n',
    );
  });

  it("takes an earlier cell's object apart under new names", async () => {
    assert.equal((await run("const { b: count } = both; count")).text, "1\n");
  });

  it("shows a frame that ends a cell as a table", async () => {
    assert.equal((await run("rows")).messages[0].content.data?.["text/plain"], "a\n-\n2");
  });

  it("shows a refusal as its message alone", async () => {
    const { status, ename, text } = await run("await solve({ ...italy1994(), horizon: -1 })");
    assert.deepEqual([status, ename], ["error", "InputError"]);
    assert.match(text, /horizon/);
    assert.doesNotMatch(text, /\n +at /);
  });

  const longWork = {
    solve: `await solve({ ...italy1994(), scenarios: { kind: "random", count: 16_000_000, seed: 1 } });`,
    simulate: "await simulate(italy1994(), { replications: 1_000_000 });",
  };
  for (const [name, source] of Object.entries(longWork)) {
    it(`shows a bar for a long ${name}, and clears it and stops the work on an interrupt`, async () => {
      let sent = false;
      const { status, text, messages } = await run(source, ({ type }) => {
        if (type === "display_data") sent ||= process.kill(pid, "SIGINT");
      });
      assert.deepEqual([status, text], ["error", "Interrupted.\n"]);
      assert.ok(messages[0].content.transient?.display_id?.startsWith(PROGRESS_ID));
      assert.match(String(messages[0].content.data?.["text/html"]), /<progress/);
      const later = await run("6 * 7", (message) => messages.push(message));
      assert.equal(later.text, "42\n");
      assert.deepEqual(messages.findLast(({ type }) => type === "update_display_data")?.content.data, {
        "text/plain": "",
      });
    });
  }

  it("runs the examples in the manual", async () => {
    const manual = readFileSync(`${__dirname}/../../docs/notebooks.md`, "utf8");
    const examples = [...manual.matchAll(/```ts\n([^]*?)```/g)];
    assert.ok(examples.length > 0);
    for (const [, source] of examples) {
      const { status, text } = await run(source);
      assert.equal(status, "ok", text);
    }
  });

  it("checks types, and knows Node's own", async () => {
    assert.match((await run(`import { sep } from "node:path"; sep.length`)).text, /^1\n$/);
    assert.match(
      (await run(`const wrong: number = italy1994().date;`)).text,
      /^1:7 - Type 'string' is not assignable/,
    );
  });
});
