// The buses of one block instance: its route, and the buses and side-chains that it declares.
import { dryOnBus } from "../analysis/messages/mixing.js";
import type { CheckedClass, Statement } from "../analysis/program.js";
import { parameterIndex } from "../runtime/classes.js";
import { memoised } from "../runtime/memo.js";
import type { Route } from "../runtime/routes.js";
import type { BlockEntry } from "./blockEntry.js";
import type { Clock } from "./clock.js";
import type { Expansion } from "./expansion.js";
import { FULL_LEVEL } from "./levels.js";
import { Mix } from "./mix.js";
import type { Destination, Surroundings } from "./scope.js";
import type { Bus } from "./score.js";

type Declaration = Statement & { readonly kind: "bus" };

const declarationsOf: (target: CheckedClass) => readonly Declaration[] = memoised(({ init, run }) =>
  [...init, ...run].filter((statement) => statement.kind === "bus"),
);

const MIX_BYTES = 240;
const NO_EFFECTS: Route = { chain: [], spans: [] };

export class BlockMixes {
  /** What the block's own tracks see. Settled by `open`. */
  inside: Pick<Surroundings, "mix" | "level" | "destinations">;
  readonly sidechains: BlockEntry["sidechains"];
  private route: Mix | undefined;
  private readonly named: Mix[] = [];

  /** Side-chains are numbered before the block runs, since it may read them. */
  constructor(
    private readonly expansion: Expansion,
    private readonly index: number,
    { target, sidechains }: BlockEntry,
    private readonly around: Surroundings,
    private readonly sends: readonly Destination[],
  ) {
    this.inside = around;
    this.declare(target, "sidechain", -1);
    const own = this.named.map(({ name, index: bus }) => [name as string, bus] as const);
    this.sidechains = own.length === 0 ? sidechains : new Map([...(sidechains ?? []), ...own]);
  }

  /** Once the block has run. One that is sent needs its sound summed in one place, even with no route. */
  open({ target }: BlockEntry, isRouted: boolean): void {
    const { around, named } = this;
    if (isRouted || this.sends.length > 0) {
      this.route = this.add("route", around.mix.index);
      this.inside = { mix: this.route, level: FULL_LEVEL, destinations: around.destinations };
    }
    const { mix, level } = this.inside;
    this.declare(target, "bus", mix.index);
    if (named.length === 0) return;
    const destinations = new Map(around.destinations);
    for (const own of named) destinations.set(own.name as string, { mix: own, level: FULL_LEVEL, isPanned: false });
    this.inside = { mix, level, destinations };
  }

  /** Once all that the block starts has been heard. */
  close(
    entry: BlockEntry,
    clock: Clock,
    route: Route | undefined,
    chains: ReadonlyMap<string, Route> | undefined,
  ): void {
    const { expansion, around, inside } = this;
    for (const mix of this.named) {
      const chain = chains?.get(mix.name as string) ?? NO_EFFECTS;
      const isHeard = mix.role === "bus";
      if (isHeard) this.warnOfDrySound(chain);
      if (mix.hasSenders) expansion.warnings.noticeSent(mix.name as string);
      const channels = mix.hasSenders ? mix.addEffects(chain, entry, clock, expansion) : 1;
      mix.close(entry, channels, isHeard ? { mix: inside.mix, level: inside.level, isPanned: false } : undefined, []);
    }
    if (this.route === undefined) return;
    const channels = this.route.addEffects(route ?? NO_EFFECTS, entry, clock, expansion);
    this.route.close(entry, channels, { mix: around.mix, level: around.level, isPanned: false }, this.sends);
  }

  private add(role: Bus["role"], parent: number, name?: string): Mix {
    const { buses } = this.expansion;
    const mix = new Mix(buses.length, role, parent, this.index, name);
    buses.push(mix);
    return mix;
  }

  private declare(target: CheckedClass, wanted: Declaration["role"], parent: number): void {
    for (const { role, name, span } of declarationsOf(target)) {
      if (role !== wanted) continue;
      this.expansion.budget.hold(MIX_BYTES, span);
      this.expansion.warnings.noticeBus(name, role, span);
      this.named.push(this.add(role, parent, name));
    }
  }

  /** An effect whose default is all wet returns no dry sound. */
  private warnOfDrySound({ chain, spans }: Route): void {
    const { patches, warnings } = this.expansion;
    chain.forEach(({ target, given }, index) => {
      const mix = parameterIndex(target, "mix");
      if (mix === undefined || given.has("mix") || !target.parameters[mix].default.span.source.isPrelude) return;
      if (patches.defaultOf(target, mix) !== 1) warnings.add(spans[index], dryOnBus(target.name));
    });
  }
}
