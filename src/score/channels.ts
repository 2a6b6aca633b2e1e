import type { CheckedClass } from "../analysis/program.js";
import { nodesReachedBy } from "../analysis/walk.js";

export interface ChannelUse {
  /** It has a two-value `output`. */
  readonly stereoOutput: boolean;
  /** A DSP that is one instance for both channels. Any other runs once for each channel it is given. */
  readonly hearsBoth: boolean;
}

const useByClass: WeakMap<CheckedClass, ChannelUse> = new WeakMap();

export function channelUse(target: CheckedClass): ChannelUse {
  let use = useByClass.get(target);
  if (use === undefined) {
    const code = nodesReachedBy(target);
    const stereoOutput = code.some((node) => node.kind === "output" && node.values.length === 2);
    const readsSides = code.some((node) => node.kind === "readOnly" && node.name.startsWith("input_"));
    use = { stereoOutput, hearsBoth: stereoOutput || readsSides };
    useByClass.set(target, use);
  }
  return use;
}

/** How many channels leave a DSP that is given `channels`. */
export function channelsAfter(dsp: CheckedClass, channels: 1 | 2): 1 | 2 {
  const { stereoOutput, hearsBoth } = channelUse(dsp);
  if (stereoOutput) return 2;
  return hearsBoth ? 1 : channels;
}
