declare module "*.md" {
  const text: string;
  export default text;
}
declare module "*.tex" {
  const text: string;
  export default text;
}
declare module "*.css";
declare module "pyodide/pyodide.asm.mjs" {
  const create: NonNullable<import("pyodide").PyodideConfig["createPyodideModule"]>;
  export default create;
}
