/** Starts `symlife server` for the documents that it checks. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { commands, type ExtensionContext, type FileSystemWatcher, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["latex", "markdown", "quarto", "rmd", "rsweave"];
const DOCUMENTS = [
  ...LANGUAGES.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme }))),
  { scheme: "file", pattern: "**/*.{qmd,Rmd,rmd,Rnw}" }, // these are plain text without their own extensions
];
const SOURCES = "**/{*.tex,*.sty,*.cls,*.csv,symlife.toml,pyproject.toml}";

let client: LanguageClient | undefined;

function program(): string {
  const inside = process.platform === "win32" ? "Scripts/symlife.exe" : "bin/symlife";
  const local = workspace.workspaceFolders?.map((folder) => join(folder.uri.fsPath, ".venv", inside));
  return workspace.getConfiguration("symlife").get<string>("path") || local?.find(existsSync) || "symlife";
}

async function offerSettings(command: string): Promise<void> {
  const message = `${command} could not be started. Install symlife, or say where it is.`;
  if (await window.showErrorMessage(message, "Open settings")) {
    await commands.executeCommand("workbench.action.openSettings", "symlife.path");
  }
}

async function start(fileEvents: FileSystemWatcher): Promise<void> {
  await deactivate();
  const command = program();
  const args = ["server", ...(workspace.getConfiguration("symlife").get("verbose") ? ["--verbose"] : [])];
  client = new LanguageClient(
    "symlife",
    { command, args },
    { documentSelector: DOCUMENTS, synchronize: { fileEvents } },
  );
  await client.start().catch(() => void offerSettings(command));
}

export function activate(context: ExtensionContext): Promise<void> {
  const watcher = workspace.createFileSystemWatcher(SOURCES);
  let started = start(watcher);
  const restart = () => {
    started = started.then(() => start(watcher));
  };
  context.subscriptions.push(
    watcher,
    commands.registerCommand("symlife.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("symlife") && restart()),
  );
  return started;
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}
