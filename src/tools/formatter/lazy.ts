/** Loads the formatter on first use, which a plain render never comes to. */
export async function formatLazily(text: string, path: string): Promise<string> {
  return (await import("./formatSource.js")).formatSource(text, path);
}
