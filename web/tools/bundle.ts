/** Bundles the page and its worker: `bundle STAGE FOLDER`. Each name changes with its file's contents. */

import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";

const [stage, outdir] = process.argv.slice(2) as [string, string];
const staged = (name: string) => readFileSync(join(stage, name), "utf8");

/** Every browser that can run Pyodide reads WOFF2, so KaTeX's older fonts are left out. */
const newFontsOnly: Plugin = {
  name: "new fonts only",
  setup: (build) =>
    build.onLoad({ filter: /katex\.css$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/, url\([^)]+\.(woff|ttf)\) format\("\w+"\)/g, ""),
      loader: "css",
    })),
};

async function bundled(entry: string, options: BuildOptions): Promise<(ending: string) => string> {
  const { metafile } = await build({
    entryPoints: [entry],
    outdir,
    entryNames: "[name]-[hash]",
    assetNames: "fonts/[name]-[hash]",
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
    logLevel: "error",
    ...options,
  });
  return (ending) =>
    basename(Object.keys(metafile?.outputs ?? {}).find((name) => name.endsWith(ending)) ?? "");
}

const worker = await bundled("src/worker/worker.ts", {
  external: ["node:*", "ws"],
  keepNames: true,
  define: { MANIFEST: staged("manifest.json") },
});
const page = await bundled("src/main.ts", {
  loader: { ".md": "text", ".tex": "text", ".woff2": "file" },
  plugins: [newFontsOnly],
  define: { PREPARED: staged("prepared.json"), WORKER: JSON.stringify(worker(".js")) },
});
const html = readFileSync("src/index.html", "utf8");
writeFileSync(
  join(outdir, "index.html"),
  html.replace(/main(\.js|\.css)/g, (_, ending) => page(ending)),
);
copyFileSync("src/icon.svg", join(outdir, "icon.svg"));
