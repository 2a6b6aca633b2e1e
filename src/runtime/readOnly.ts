import type { ReadOnlyName } from "../analysis/program.js";
import type { Span } from "../diagnostics/source.js";
import { Fault } from "./fault.js";
import type { Code } from "./frame.js";
import { noTempoToRead } from "./messages/evaluation.js";
import type { Wave } from "./values.js";

function mean(left: number, right: number): number {
  return left === right ? left : (left + right) / 2;
}

export function readOnlyCode(name: ReadOnlyName, span: Span): Code {
  switch (name) {
    case "lifetime":
      return ({ instance }) => instance.lifetime;
    case "length":
      return ({ instance }) => instance.length;
    case "selected_pitch":
      return ({ instance }) => instance.selectedPitch;
    case "selected_velocity":
      return ({ instance }) => instance.selectedVelocity;
    case "selected_wave":
      return ({ instance }) => instance.selectedWave as Wave;
    case "input":
      return ({ instance }) => mean(instance.inputLeft, instance.inputRight);
    case "input_left":
      return ({ instance }) => instance.inputLeft;
    case "input_right":
      return ({ instance }) => instance.inputRight;
    case "output":
      return ({ instance }) => mean(instance.outputLeft, instance.outputRight);
    case "output_left":
      return ({ instance }) => instance.outputLeft;
    case "output_right":
      return ({ instance }) => instance.outputRight;
    case "sample_rate":
      return ({ instance }) => instance.world.sampleRate;
    case "position":
      return ({ instance }) => instance.position;
    case "pass":
      return ({ instance }) => instance.pass;
    case "tempo":
      return ({ instance }) => {
        if (instance.outerTempo === undefined) throw new Fault(noTempoToRead(), span);
        return instance.outerTempo;
      };
  }
}
