/** The bundled worker as text. vite.config.ts provides it. */
declare module "virtual:worker-script" {
  const script: string;
  export default script;
}
