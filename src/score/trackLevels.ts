// Where the instance that a track is starting is heard and sent, and how loud.
import { type Moving, sameCurve } from "../runtime/curve.js";
import { curveOf } from "../runtime/moving.js";
import type { Expansion } from "./expansion.js";
import { FULL_LEVEL, withGain, withPan } from "./levels.js";
import type { TrackReader } from "./rows.js";
import type { Destination, Scope } from "./scope.js";
import type { Level } from "./score.js";
import type { Takeovers } from "./takeovers.js";

const NO_DESTINATIONS: readonly Destination[] = [];

export class TrackLevels {
  /** Both stay the same objects while the rows say the same. */
  level: Level;
  sends: readonly Destination[] = NO_DESTINATIONS;
  /** Without any, there is nothing to settle. */
  readonly hasRows: boolean;
  private gain: Moving = 1;
  private pan: Moving = 0;
  private amounts: Moving[] | undefined;

  constructor(
    private readonly expansion: Expansion,
    private readonly scope: Scope,
    private readonly rows: TrackReader,
  ) {
    this.level = scope.level;
    this.hasRows = rows.builtIn.gain !== undefined || rows.builtIn.pan !== undefined || rows.sends.length > 0;
  }

  settle(takeovers: Takeovers): void {
    const { builtIn, sends, select } = this.rows;
    const { budget } = this.expansion;
    const gain = curveOf(takeovers.level(builtIn.gain, 1));
    const pan = curveOf(takeovers.level(builtIn.pan, 0));
    const hasChanged = !sameCurve(gain, this.gain) || !sameCurve(pan, this.pan);
    if (hasChanged) {
      this.gain = gain;
      this.pan = pan;
      this.level = this.applied(this.scope.level);
      budget.holdCurve(gain, select.row.span);
      budget.holdCurve(pan, select.row.span);
    }
    if (sends.length === 0) return;
    const amounts = sends.map((reader) => curveOf(takeovers.level(reader, 0, true)));
    if (!hasChanged && this.amounts?.every((amount, index) => sameCurve(amount, amounts[index]))) return;
    this.amounts = amounts;
    this.sends = sends.flatMap(({ row }, index) => {
      const destination = this.scope.destinations.get(row.name);
      budget.holdCurve(amounts[index], row.span);
      if (destination === undefined) this.expansion.warnings.noticeMissingBus(row.span, row.name, "send");
      if (destination === undefined) return [];
      const { mix, level, isPanned } = this.seenFromBelow(destination);
      return { mix, level: withGain(level, amounts[index]), isPanned };
    });
  }

  /** For a block that the track starts: its `gain` and `pan` lie on the way from that block to each bus. */
  destinationsBelow(): ReadonlyMap<string, Destination> {
    const { destinations } = this.scope;
    const { gain, pan } = this.rows.builtIn;
    if (destinations.size === 0 || (gain === undefined && pan === undefined)) return destinations;
    return new Map([...destinations].map(([name, destination]) => [name, this.seenFromBelow(destination)]));
  }

  private applied(level: Level): Level {
    return withPan(withGain(level, this.gain), this.pan);
  }

  private seenFromBelow({ mix, level, isPanned }: Destination): Destination {
    if (mix.role === "sidechain") return { mix, level: FULL_LEVEL, isPanned: false };
    return { mix, level: this.applied(level), isPanned: isPanned || this.rows.builtIn.pan !== undefined };
  }
}
