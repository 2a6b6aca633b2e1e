const { window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = workspace.getConfiguration("dimhcs").get("command");
  // On Windows npm installs a command as a .cmd script, which only a shell can start.
  const shell = process.platform === "win32";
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
  context.subscriptions.push(workspace.onDidChangeConfiguration(restartOnNewCommand));
  await start();
}

module.exports = { activate, deactivate };
