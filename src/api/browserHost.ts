import type { Host } from "./host.js";

export const browserHost: Host = {
  files: { find: async () => ({ kind: "unreadable", reason: "a browser has no files, unless `readFile` gives them" }) },
  // A message, since timers are slowed to one a second in a hidden tab.
  pause: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(undefined);
    }),
};
