declare module "virtual:solver" {
  /** The WebAssembly, gzipped and in base 64. `vite.config.ts` makes it. */
  const packed: string;
  export default packed;
}
