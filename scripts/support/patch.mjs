/** Replaces as `replaceAll` does, but fails the build on a miss, which would otherwise pass unnoticed. */
export function patch(text, pattern, replacement, subject) {
  const patched = text.replaceAll(pattern, () => replacement);
  if (patched === text) throw new Error(`${subject} has changed: the build finds no ${pattern} in it to replace`);
  return patched;
}

/** Has an esbuild plugin load the modules that match `options`, and fails the build if none does. */
export function replaceModule(builder, options, load) {
  let isReplaced = false;
  builder.onLoad(options, (module) => {
    isReplaced = true;
    return load(module);
  });
  const miss = { text: `no module matches ${options.namespace ?? options.filter}, so none was replaced` };
  builder.onEnd(() => ({ errors: isReplaced ? [] : [miss] }));
}
