/** Runs the examples on Pyodide, and has it compile the modules that they load: `prepare STAGE`. */

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadPyodide } from "pyodide";
import { LAWS, NOTES, PROBLEMS } from "../src/examples";
import { type Reply, request } from "../src/protocol";

const stage = process.argv[2] as string;
const problems = Object.values(PROBLEMS).filter((problem) => problem.find.length);
const laws = Object.values(LAWS).slice(0, 1); // each takes seconds, and makes the page longer to fetch
const requests = [
  ...Object.values(NOTES).map((notes) => request("check", notes)),
  ...problems.flatMap((one) => [
    request("read", { formulas: [...one.given, ...one.find] }),
    request("solve", one),
  ]),
  ...laws.flatMap((law) => [request("read", { formulas: law.model }), request("derive", law)]),
];

const python = await loadPyodide({ env: { SYMLIFE_NO_CACHE: "1", SYMLIFE_DEBUG: "1" } });
python.mountNodeFS("/stage", stage);
python.runPython(readFileSync(join(import.meta.dirname, "../tools/precompile.py"), "utf8"));
python.runPython("use_stage()");
const bridge = python.pyimport("bridge");
const answers = requests.map((text) => {
  const reply: Reply = JSON.parse(bridge.answer(text));
  if (reply.kind !== "answer") throw new Error(`${text} gave ${JSON.stringify(reply)}`);
  return [text, reply.answer];
});
writeFileSync(join(stage, "prepared.json"), JSON.stringify(Object.fromEntries(answers)));
python.runPython("compile_loaded(); put_off_the_rest()");
