// Runs the extension against a model of the few parts of VS Code that it calls.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import * as path from "node:path";
import { test } from "node:test";
import { URL } from "node:url";
import { compileFunction } from "node:vm";
import typescript from "typescript";

const read = (name) => readFile(new URL(`../${name}`, import.meta.url), "utf8");

const manifest = JSON.parse(await read("package.json"));
const code = typescript.transpile(await read("src/extension.ts"), { module: "commonjs", target: "es2022" });

/** Activates the extension, and gives what it has done since. */
async function activated(isTrusted) {
  const seen = { commands: new Map(), servers: [], tasks: [], errors: [] };
  const vscode = {
    commands: { registerCommand: (name, action) => seen.commands.set(name, action) },
    tasks: { executeTask: async (task) => seen.tasks.push(task) },
    window: { showErrorMessage: async (message) => seen.errors.push(message) },
    workspace: {
      isTrusted,
      textDocuments: [],
      getConfiguration: () => ({ get: (_name, fallback) => fallback }),
      onDidChangeConfiguration: () => undefined,
      onDidGrantWorkspaceTrust: (listener) => {
        seen.grantTrust = () => {
          vscode.workspace.isTrusted = true;
          return listener();
        };
      },
      openTextDocument: async (uri) => ({ uri, languageId: "omgrofl" }),
      save: async (uri) => uri,
    },
    ProcessExecution: class {},
    Task: class {
      constructor(definition) {
        this.definition = definition;
      }
    },
    TaskPanelKind: { Dedicated: 2 },
    TaskScope: { Workspace: 2 },
  };
  class LanguageClient {
    constructor(_name, server) {
      seen.servers.push(server);
    }
    async start() {}
    async dispose() {}
  }
  const modules = { "node:path": path, vscode, "vscode-languageclient/node": { LanguageClient } };
  const extension = {};
  compileFunction(code, ["exports", "require"])(extension, (name) => modules[name]);
  await extension.activate({ subscriptions: [], extensionPath: "/extension" });
  return seen;
}

test("each file is a task of its own", async () => {
  const { commands, tasks } = await activated(true);
  for (const fsPath of ["/one/a.omg", "/two/a.omg", "/one/a.omg"]) await commands.get("esoc.run")({ fsPath });
  // Only the properties that the manifest declares tell tasks apart.
  const [{ properties }] = manifest.contributes.taskDefinitions;
  const [one, two, again] = tasks.map(({ definition }) => Object.keys(properties).map((key) => definition[key]));
  assert.notDeepEqual(one, two);
  assert.deepEqual(one, again);
});

test("in Restricted Mode the server starts, but nothing from the workspace runs", async () => {
  assert.equal(manifest.capabilities.untrustedWorkspaces.supported, "limited");
  assert.equal(manifest.contributes.configuration.properties["esoc.path"].scope, "machine");
  const { commands, servers, tasks, errors, grantTrust } = await activated(false);
  await commands.get("esoc.run")({ fsPath: "/one/a.omg" });
  assert.deepEqual([tasks, errors], [[], ["Programs run only in a trusted workspace."]]);

  await grantTrust();
  await commands.get("esoc.run")({ fsPath: "/one/a.omg" });
  assert.equal(tasks.length, 1);
  assert.deepEqual(
    servers.map(({ options }) => options.cwd),
    ["/extension", undefined],
  );
});
