// Signals are caught only once there is something to tidy. Until then Ctrl-C acts at once, even in a busy loop.
const SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

const tasks: Set<() => void> = new Set();
let isListening = false;

function runTasks(): void {
  for (const task of [...tasks].reverse()) task();
  tasks.clear();
}

function listen(wanted: boolean): void {
  if (wanted === isListening) return;
  isListening = wanted;
  for (const signal of SIGNALS) process[wanted ? "on" : "off"](signal, die);
  process[wanted ? "on" : "off"]("exit", runTasks);
}

/** Ends by the signal itself, so that a shell's loop stops too. */
function die(signal: NodeJS.Signals): void {
  runTasks();
  listen(false);
  process.kill(process.pid, signal);
}

/** Runs `task` if the process is ended before the returned function is called. */
export function unlessFinished(task: () => void): () => void {
  tasks.add(task);
  listen(true);
  return () => void tasks.delete(task);
}

/**
 * For a process that is about to be busy again. It isn't done as each task ends, since a signal that has been caught
 * but not yet delivered is lost with its listener, and people press Ctrl-C just as a file appears.
 */
export function stopCatchingSignals(): void {
  listen(tasks.size > 0);
}
