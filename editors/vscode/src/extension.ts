// Connects VS Code to `esoc lsp`, and runs programs with `esoc run`.

import * as path from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

/** VS Code's identifiers, which are also what `--lang` takes. */
const LANGUAGES = ["omgrofl", "lolz", "ztoalc", "rilolcode", "lolz-readable", "ztoalc-readable"];

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  // One start must end before the next begins, or a server would be left running.
  let starting = Promise.resolve();
  const restart = (): Promise<void> => (starting = starting.then(() => start(context)));
  context.subscriptions.push(
    vscode.commands.registerCommand("esoc.run", run),
    vscode.commands.registerCommand("esoc.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("esoc")) await restart();
    }),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const old = client;
  client = undefined;
  // A server that has died already cannot be stopped, which is no loss.
  await old?.dispose().catch(() => undefined);
}

function settings(): { esoc: string; flags: string[] } {
  const all = vscode.workspace.getConfiguration("esoc");
  return { esoc: all.get("path", "esoc"), flags: all.get("compat") ? ["--compat"] : [] };
}

async function start(context: vscode.ExtensionContext): Promise<void> {
  await deactivate();
  const { esoc, flags } = settings();
  // The server would start in the workspace, where Windows looks for an executable first.
  const options = vscode.workspace.isTrusted ? {} : { cwd: context.extensionPath };
  client = new LanguageClient(
    "esoc",
    { command: esoc, args: ["lsp", ...flags], options },
    {
      documentSelector: LANGUAGES.flatMap((language) => [
        { language, scheme: "file" },
        { language, scheme: "untitled" },
      ]),
    },
  );
  try {
    await client.start();
  } catch {
    void adviseOnPath(esoc);
  }
}

async function adviseOnPath(esoc: string): Promise<void> {
  const message = `Cannot start "${esoc} lsp". Install esoc, or set the path to it.`;
  if (await vscode.window.showErrorMessage(message, "Set the Path")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "esoc.path");
  }
}

/** Runs a program in a terminal, where it can read input. No shell sees the file's name. */
async function run(uri?: vscode.Uri): Promise<void> {
  if (!vscode.workspace.isTrusted) {
    void vscode.window.showErrorMessage("Programs run only in a trusted workspace.");
    return;
  }
  const document = uri
    ? await vscode.workspace.openTextDocument(uri)
    : vscode.window.activeTextEditor?.document;
  if (!document || !LANGUAGES.includes(document.languageId)) {
    void vscode.window.showErrorMessage("Open a program in one of esoc's languages first.");
    return;
  }
  const { languageId } = document;
  const file = await vscode.workspace.save(document.uri);
  if (!file) return;
  // It may use any other file of its language.
  for (const other of vscode.workspace.textDocuments) {
    if (other.languageId === languageId && other.isDirty && !other.isUntitled) await other.save();
  }
  const { esoc, flags } = settings();
  const name = path.basename(file.fsPath);
  const words = ["run", "--lang", languageId, ...flags, "--", name];
  const execution = new vscode.ProcessExecution(esoc, words, { cwd: path.dirname(file.fsPath) });
  // VS Code tells tasks apart by their definitions, and runs only one of each at a time.
  const definition = { type: "esoc", file: file.fsPath };
  const task = new vscode.Task(definition, vscode.TaskScope.Workspace, name, "esoc", execution);
  task.presentationOptions = { clear: true, focus: true, panel: vscode.TaskPanelKind.Dedicated };
  await vscode.tasks.executeTask(task);
}
