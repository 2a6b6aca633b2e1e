// Runs the extension against a stand-in for VS Code, and checks what it registers.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";

const { contributes } = JSON.parse(readFileSync("editors/vscode/package.json", "utf8"));

async function activate(platform: string) {
  const registered = {};
  const register = (type, provider) => Object.assign(registered, { [type]: { ...registered[type], ...provider } });
  const modules = {
    vscode: {
      DebugAdapterExecutable: class {
        constructor(
          readonly command,
          readonly args,
        ) {}
      },
      debug: { registerDebugAdapterDescriptorFactory: register, registerDebugConfigurationProvider: register },
      window: { activeTextEditor: { document: { fileName: "/songs/open.dim" } } },
      workspace: { getConfiguration: () => ({ get: () => "my-dimhcs" }), onDidChangeConfiguration() {} },
    },
    "vscode-languageclient/node": {
      LanguageClient: class {
        start() {}
      },
    },
  };
  const context = { module: {}, require: (name) => modules[name], process: { platform } };
  runInNewContext(readFileSync("editors/vscode/extension.cjs", "utf8"), context);
  await context.module.exports.activate({ subscriptions: [] });
  return registered[contributes.debuggers[0].type];
}

test.each([
  ["linux", "my-dimhcs debug --dap"],
  ["win32", "cmd.exe /d /c my-dimhcs debug --dap"],
])("on %s the debugger of the manifest starts the configured command", async (platform, line) => {
  const { command, args } = (await activate(platform)).createDebugAdapterDescriptor();
  expect([command, ...args].join(" ")).toBe(line);
});

test("with no launch.json the open song is debugged", async () => {
  const { resolveDebugConfiguration } = await activate("linux");
  expect(resolveDebugConfiguration(undefined, {})).toMatchObject({ request: "launch", program: "/songs/open.dim" });
  expect(resolveDebugConfiguration(undefined, { program: "other.dim" }).program).toBe("other.dim");
});
