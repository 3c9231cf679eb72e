/** Vite imports a shader as its text. */
declare module '*.wgsl?raw' {
  const code: string;
  export default code;
}
