/** Runs symlife on Pyodide, one job at a time. */

import { type Lockfile, loadPyodide, type PyodideAPI } from "pyodide";
import createPyodideModule from "pyodide/pyodide.asm.mjs";
import lock from "pyodide/pyodide-lock.json";
import { type FromWorker, type Manifest, type Pack, type Reply, request, type ToWorker } from "../protocol";

declare const MANIFEST: Manifest;

type Bridge = {
  answer(request: string, partial: (json: string) => void, isStale: () => boolean): string;
  expect(modules: string): void;
};

const BETWEEN_LOOKS = 50; // milliseconds

const tell = (message: FromWorker) => self.postMessage(message);
const fetchFromHost = self.fetch.bind(self);

/** The packs are compressed beforehand, since many file hosts send everything as it is. */
function download(packs: Pack[]): Promise<Blob>[] {
  const total = packs.reduce((sum, pack) => sum + pack.bytes, 0);
  let loaded = 0;
  tell({ kind: "loading", loaded, total });
  return packs.map(async (pack) => {
    const response = await fetchFromHost(pack.file);
    if (!response.ok || !response.body) throw new Error(`${pack.file} could not be fetched`);
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, next) {
        loaded += chunk.length;
        tell({ kind: "loading", loaded, total });
        next.enqueue(chunk);
      },
    });
    return new Response(response.body.pipeThrough(counter)).blob();
  });
}

const INSTALL = `
def install(pack):
    import io, lzma, site, sys, zipfile
    folder = site.getsitepackages()[0]
    zipfile.ZipFile(io.BytesIO(lzma.decompress(pack.to_bytes()))).extractall(folder)
    sys.path_importer_cache.pop(folder, None)
install`;

async function install(python: PyodideAPI, pack: Blob): Promise<void> {
  python.runPython(INSTALL)(await pack.arrayBuffer());
}

async function start(): Promise<[PyodideAPI, Bridge]> {
  const packs = await Promise.all(download([MANIFEST.runtime, MANIFEST.library, MANIFEST.core]));
  const [runtime, library, core] = packs as [Blob, Blob, Blob];
  // Pyodide takes its two files only by address.
  self.fetch = async (address) => {
    const file = String(address).endsWith(".wasm") ? runtime : library;
    const headers = { "content-type": file === runtime ? "application/wasm" : "application/zip" };
    return new Response(file.stream().pipeThrough(new DecompressionStream("gzip")), { headers });
  };
  const python = await loadPyodide({
    createPyodideModule,
    indexURL: new URL(".", location.href).href,
    lockFileContents: { info: lock.info, packages: {} } as Lockfile,
    env: { SYMLIFE_NO_CACHE: "1" },
  });
  self.fetch = fetchFromHost;
  await install(python, core);
  const bridge: Bridge = python.pyimport("bridge");
  bridge.expect(Object.keys(MANIFEST.later).join(" "));
  // Most of symlife is imported by its first check, which is better made before anyone waits for it.
  bridge.answer(
    request("check", { name: "", text: "$p_x = 1 - q_x$" }),
    () => {},
    () => false,
  );
  return [python, bridge];
}

/** A busy worker gets no messages, and shared memory needs headers that file hosts do not send. */
function stands(token: string): boolean {
  const probe = new XMLHttpRequest();
  try {
    probe.open("GET", token, false);
    probe.send();
    return true;
  } catch {
    return false;
  }
}

async function answer(python: PyodideAPI, bridge: Bridge, job: ToWorker): Promise<Reply> {
  let looked = performance.now();
  const isStale = () => {
    if (performance.now() < looked + BETWEEN_LOOKS) return false;
    // Where blobs cannot be fetched at all, the page stops a job by ending the worker.
    if (!stands(job.token) && stands(job.probe)) return true;
    looked = performance.now();
    return false;
  };
  const partial = (json: string) => tell({ kind: "partial", answer: JSON.parse(json) });
  for (;;) {
    const reply: Reply | { kind: "missing"; module: string } = JSON.parse(
      bridge.answer(job.request, partial, isStale),
    );
    if (reply.kind !== "missing") return reply;
    const pack = MANIFEST.later[reply.module];
    if (!pack) throw new Error(`there is no module ${reply.module}`);
    for (const archive of download([pack])) await install(python, await archive);
    delete MANIFEST.later[reply.module];
    tell({ kind: "ready" });
  }
}

function broken(error: unknown): void {
  tell({ kind: "broken", message: error instanceof Error ? error.message : String(error) });
}

const started = start();
started.then(() => tell({ kind: "ready" }), broken);
self.onmessage = ({ data }: MessageEvent<ToWorker>) =>
  started.then(([python, bridge]) => answer(python, bridge, data)).then(tell, broken);
