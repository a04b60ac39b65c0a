/** A file host as plain as any, which serves web/dist from a folder and counts what it sends, compressed. */

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";

const DIST = join(import.meta.dirname, "../dist");
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export type Site = {
  address: string;
  bytesSent: number;
  /** Python is held back until this settles, and is not there at all if it gives false. */
  packs: Promise<boolean>;
  close(): void;
};

export async function host(): Promise<Site> {
  const server = createServer(async (request, response) => {
    const path = new URL(request.url ?? "", site.address).pathname.replace("/course/", "") || "index.html";
    const isThere = !path.startsWith("packs/") || (await site.packs);
    const body = isThere ? await readFile(join(DIST, path)).catch(() => null) : null;
    site.bytesSent += body && extname(path) in TYPES ? gzipSync(body).length : (body?.length ?? 0);
    response.writeHead(body ? 200 : 404, {
      "content-type": TYPES[extname(path)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const site: Site = {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/`,
    bytesSent: 0,
    packs: Promise.resolve(true),
    close: () => server.close().closeAllConnections(),
  };
  return site;
}
