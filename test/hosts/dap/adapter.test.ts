// Drives `dimhcs debug --dap` as a process, with the client that VS Code's own adapters are tested with.
import { spawn } from "node:child_process";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { COMMAND, Folder } from "../../support/command.js";

const FILES = {
  "song.dim": `include "kit.dim";
block main
{
    tempo 60;
    route -> boost;
    matrix 1/4 { select [ . lead ] }
}
dsp boost { output 2 * input; }`,
  "kit.dim": `function scale(x, by)
{
    return x * by;
}
instrument lead
{
init:
    env = 1;
    table = [ 0 ] * 5000;
run:
    env -= 0.25;
    output scale(clamp(env, -1, 1), 0.5) + table[lifetime];
}`,
};

async function connect(files = {}, args: string[] = []) {
  const folder = new Folder({ ...FILES, ...files });
  const child = spawn(process.execPath, [COMMAND, "debug", "--dap", ...args], { cwd: folder.root });
  onTestFinished(() => void child.kill("SIGKILL"));
  const client = new DebugClient("", "", "dimhcs");
  client.defaultTimeout = 30_000;
  client.connect(child.stdout, child.stdin);
  let output = "";
  client.on("output", ({ body }) => {
    output += body.output;
  });
  const program = folder.path("song.dim");

  const stack = async (threadId = 1) => (await client.stackTraceRequest({ threadId })).body.stackFrames;
  /** The stop that a request leads to, with its innermost frame. */
  async function stopAfter(request: Promise<unknown>) {
    const [{ body }] = await Promise.all([client.waitForEvent("stopped"), request]);
    const [{ name, line, source }] = await stack(body.threadId);
    return { ...body, name, line, source };
  }
  const start = async (settings = {}) => {
    await client.launch({ program, sampleRate: 1000, stopOnEntry: true, ...settings });
    return stopAfter(client.configurationDoneRequest());
  };
  const evaluate = async (expression: string, more = {}) =>
    (await client.evaluateRequest({ expression, context: "repl", ...more })).body.result;
  async function scope(name: string, frameId: number) {
    const { scopes } = (await client.scopesRequest({ frameId })).body;
    const { variablesReference } = scopes.find((each) => each.name === name);
    const { variables } = (await client.variablesRequest({ variablesReference })).body;
    return {
      variablesReference,
      variables,
      values: Object.fromEntries(variables.map((each) => [each.name, each.value])),
    };
  }
  return { child, client, folder, program, stack, stopAfter, start, evaluate, scope, output: () => output };
}

const THREAD = { threadId: 1 };

test("stops at a line of an included file, steps, and shows and changes variables", async () => {
  const { child, client, folder, program, stack, stopAfter, evaluate, scope } = await connect();
  await client.hitBreakpoint({ program, sampleRate: 1000 }, { path: folder.path("kit.dim"), line: 11 });
  expect(await stopAfter(client.nextRequest(THREAD))).toMatchObject({ reason: "step", line: 12 });
  expect(await stopAfter(client.stepInRequest(THREAD))).toMatchObject({ name: "scale", line: 3 });

  const [inner, outer] = await stack();
  const given = await scope("Arguments", inner.id);
  expect([given.values, outer.name]).toEqual([{ x: "0.75", by: "0.5" }, "instrument lead, cycle 0"]);
  const { variablesReference } = given;
  expect((await client.setVariableRequest({ variablesReference, name: "by", value: "x / 3" })).body.value).toBe("0.25");
  expect(await evaluate("env * 4", { frameId: outer.id })).toBe("3");

  const table = (await scope("Variables", outer.id)).variables.find(({ name }) => name === "table");
  expect(table.indexedVariables).toBe(5000);
  await client.setVariableRequest({ variablesReference: table.variablesReference, name: "[4001]", value: "7" });
  const page = await client.variablesRequest({ variablesReference: table.variablesReference, start: 4000, count: 2 });
  expect(page.body.variables.map(({ value }) => value)).toEqual(["0", "7"]);

  await stopAfter(client.stepOutRequest(THREAD));
  expect(await stopAfter(client.stepOutRequest(THREAD))).toMatchObject({
    name: "instrument lead, end of cycle 0",
    line: 13,
  });
  const { threads } = (await client.threadsRequest()).body;
  const [boost] = await stack(threads.find(({ name }) => name.startsWith("dsp boost")).id);
  expect((await scope("Instance", boost.id)).values.input).toBe(`${0.75 * 0.25}`);
  expect((await scope("Mix", boost.id)).values.file).toBe(`${2 * 0.75 * 0.25}`);

  await client.setBreakpointsRequest({ source: { path: folder.path("kit.dim") }, breakpoints: [] });
  await Promise.all([client.waitForEvent("terminated"), client.continueRequest(THREAD)]);
  const exit = new Promise((resolve) => child.on("exit", resolve));
  await client.disconnectRequest();
  expect(await exit).toBe(0);
});

test("takes the other kinds of stop as function breakpoints, a filter and commands", async () => {
  const { client, start, stopAfter, evaluate } = await connect();
  expect(await start()).toMatchObject({ reason: "entry", line: 4 });
  const names = ["at 0.5", "lead", "clamp", "when env < 0 in lead", "laed"];
  const breakpoints = names.map((name) => ({ name, condition: name === "clamp" ? "lifetime == 1" : undefined }));
  const placed = (await client.setFunctionBreakpointsRequest({ breakpoints })).body.breakpoints;
  expect(placed.map(({ verified }) => verified)).toEqual([true, true, true, true, false]);
  expect(placed[4].message).toMatch(/did you mean `lead`/);

  const stops = [];
  while (stops.length < 4) stops.push(await stopAfter(client.continueRequest(THREAD)));
  expect(stops.map(({ hitBreakpointIds, description }) => [hitBreakpointIds, description.split("sample ")[1]])).toEqual(
    ["500", "1000", "1001", "1004"].map((sample, index) => [[placed[index].id], sample]),
  );
  const { source } = stops[2];
  const { content } = (await client.sourceRequest({ source, sourceReference: source.sourceReference })).body;
  expect(content.split("\n")[stops[2].line - 1]).toMatch(/^function clamp/);

  expect(await stopAfter(evaluate(">cycle 3"))).toMatchObject({ name: "instrument lead, end of cycle 7" });
  await evaluate("table[20] = 4");
  await client.setExceptionBreakpointsRequest({ filters: ["clip"] });
  expect(await stopAfter(client.continueRequest(THREAD))).toMatchObject({
    reason: "exception",
    text: "the sample is 7",
  });
});

test("places the breakpoints that came before the launch, and takes the song from the command line", async () => {
  const { client, program, stopAfter } = await connect({}, ["song.dim", "--sample-rate", "1000"]);
  await client.initializeRequest();
  const breakpoints = [{ line: 8, condition: "input > 0" }];
  const early = await client.setBreakpointsRequest({ source: { path: program }, breakpoints });
  expect(early.body.breakpoints).toMatchObject([{ verified: false }]);
  await client.configurationDoneRequest();
  const placed = client.waitForEvent("breakpoint");
  expect((await stopAfter(client.launchRequest({}))).description).toMatch(/sample 1000$/);
  expect((await placed).body.breakpoint).toMatchObject({ id: early.body.breakpoints[0].id, verified: true, line: 8 });
});

test("stops at a run-time error, and ends from there with status 1", async () => {
  const { client, start, stopAfter, evaluate, output } = await connect();
  await start({ sampleRate: 8000 });
  expect(await stopAfter(client.continueRequest(THREAD))).toMatchObject({ reason: "exception", line: 12 });
  expect([await evaluate("lifetime"), output()]).toEqual(["5000", expect.stringMatching(/kit\.dim:12:\d+: error/)]);
  expect((await client.exceptionInfoRequest(THREAD)).body.exceptionId).toBe("bad-subscript");
  const [exited] = await Promise.all([client.waitForEvent("exited"), client.continueRequest(THREAD)]);
  expect(exited.body.exitCode).toBe(1);
});

test("pauses a long run", async () => {
  const long = "instrument lead { } block main { tempo 60; matrix 500 { select lead } }";
  const { client, start, stopAfter, evaluate } = await connect({ "song.dim": long });
  await start({ sampleRate: 44100, breakpoints: ["when lifetime < 0 in lead"] });
  await client.continueRequest(THREAD);
  await expect(evaluate("lifetime")).rejects.toThrow("not stopped");
  expect(await stopAfter(client.pauseRequest(THREAD))).toMatchObject({ reason: "pause" });
});

test("answers what is wrong with its cause, and goes on", async () => {
  const { client, folder, program, start, evaluate } = await connect({ "broken.dim": "block main { tempo bpm; }" });
  await client.initializeRequest();
  await expect(client.continueRequest(THREAD)).rejects.toThrow("no song has been launched");
  await expect(client.launchRequest({})).rejects.toThrow("`program` must be");
  await expect(client.launchRequest({ program, seed: "one" })).rejects.toThrow("`seed`");
  await expect(client.launchRequest({ program: folder.path("broken.dim") })).rejects.toThrow(/broken\.dim:1:20: error/);
  await start();
  const elsewhere = { source: { path: folder.path("broken.dim") }, breakpoints: [{ line: 1 }] };
  expect((await client.setBreakpointsRequest(elsewhere)).body.breakpoints).toMatchObject([{ verified: false }]);
  await expect(evaluate("lifetmie")).rejects.toThrow("did you mean `lifetime`?");
  await expect(evaluate(">contnue")).rejects.toThrow("did you mean `continue`?");
  await expect(client.variablesRequest({ variablesReference: 5 })).rejects.toThrow("earlier stop");
  await expect(client.customRequest("stepBack", THREAD)).rejects.toThrow("no request");
  await expect(client.customRequest("setBreakpoints", {})).rejects.toThrow();
  expect(await evaluate("lifetime", { context: "hover" })).toBe("0");
});
