/** The page runs its own scripts and the WebAssembly that it compiles, talks only to its origin, and parses no markup. */
export const CONTENT_SECURITY_POLICY: string = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  // The MP3 encoder fetches its own code from a data: address.
  "connect-src 'self' data:",
  "base-uri 'none'",
  "form-action 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types dimhcs-worker",
].join("; ");
