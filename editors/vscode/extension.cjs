const { DebugAdapterExecutable, debug, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

// On Windows npm installs a command as a .cmd script, which only a shell can start.
const shell = process.platform === "win32";

const configuredCommand = () => workspace.getConfiguration("dimhcs").get("command");

const debugAdapters = {
  createDebugAdapterDescriptor() {
    const line = [configuredCommand(), "debug", "--dap"];
    const [program, ...args] = shell ? ["cmd.exe", "/d", "/c", ...line] : line;
    return new DebugAdapterExecutable(program, args);
  },
};

const debugConfigurations = {
  /** With no launch.json, F5 debugs the open song. */
  resolveDebugConfiguration(folder, given) {
    const program = window.activeTextEditor?.document.fileName;
    return { type: "dimhcs", request: "launch", name: "Debug the song", program, cwd: folder?.uri.fsPath, ...given };
  },
};

async function start() {
  const command = configuredCommand();
  const server = {
    command: shell && command.includes(" ") ? `"${command}"` : command,
    args: ["lsp"],
    options: { shell },
  };
  const starting = new LanguageClient("dimhcs", "DIMHCS", server, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "dimhcs" })),
  });
  try {
    await starting.start();
    client = starting;
  } catch {
    window.showErrorMessage(`Can't start "${command} lsp". Install DIMHCS, or set dimhcs.command to its full path.`);
  }
}

async function deactivate() {
  const stopping = client;
  client = undefined;
  await stopping?.stop();
}

async function activate(context) {
  const restartOnNewCommand = async (change) => {
    if (!change.affectsConfiguration("dimhcs.command")) return;
    await deactivate();
    await start();
  };
  context.subscriptions.push(
    workspace.onDidChangeConfiguration(restartOnNewCommand),
    debug.registerDebugAdapterDescriptorFactory("dimhcs", debugAdapters),
    debug.registerDebugConfigurationProvider("dimhcs", debugConfigurations),
  );
  await start();
}

module.exports = { activate, deactivate };
