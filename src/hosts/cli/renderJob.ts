// Writes all the files of one seed.
import { join } from "node:path";
import { deliver, fileTarget, type Target, type Written } from "../../api/delivery.js";
import { stemsDontSum } from "../../api/deliveryMessages.js";
import { heardInstruments } from "../../api/hearing.js";
import { Take } from "../../api/take.js";
import { type Diagnostic, diagnoseFile } from "../../diagnostics/diagnostic.js";
import { isStandardOutput } from "../node/outputFile.js";
import type { Outputs } from "../node/outputs.js";
import { requireFit } from "./encoding.js";
import type { Destination, Plan } from "./renderPlan.js";
import type { Session } from "./session.js";
import { differenceOf, Fold, mayNotSum } from "./stemSum.js";
import { type Summary, summarise, warningsAbout } from "./summary.js";

export interface Rendered {
  mix?: Summary;
  stems?: (Summary & { readonly instrument: string })[];
  multitrack?: (Summary & { readonly name: string })[];
  readonly warnings: Diagnostic[];
}

export class RenderJob {
  private readonly rendered: Rendered = { warnings: [] };
  /** For each file that the pass under way has finished: what reports it, given the time that the pass took. */
  private readonly reports: ((seconds: number) => void)[] = [];

  constructor(
    private readonly session: Session,
    private readonly outputs: Outputs,
  ) {}

  /** Claims every file first, so that no sound is computed unless all of them can be written. */
  async run(plan: Plan): Promise<Rendered> {
    const { session, rendered } = this;
    const { take } = session;
    const { piece, options } = take;
    const picture = plan.plot && (await import("./plot.js")).plotTarget(session, this.outputs, plan.plot);
    const mix: Target[] = plan.mix ? [this.file(plan.mix, take, (summary) => (rendered.mix = summary))] : [];
    const tracks = plan.multitrack ? this.trackFiles(plan.multitrack) : [];
    const stems = plan.stems ? this.stemFiles(plan.stems) : [];
    const [mixFold, stemFold] = plan.stems && mayNotSum(take) ? [new Fold(), new Fold()] : [];
    const listeners = [picture || [], mixFold ?? []].flat();

    rendered.warnings.push(...plan.warnings.map((warning) => diagnoseFile(warning, session.path)));
    const isWanted = plan.mix || plan.multitrack || picture;
    if (isWanted || mixFold) {
      const label = plan.mix?.path ?? plan.multitrack?.path ?? session.path;
      const targets = [...mix, ...listeners];
      const whole = new Take(piece, { ...options, isRepeat: !isWanted, dropsMix: targets.length === 0 });
      await this.pass(label, whole, targets, tracks);
    }
    for (const { path, stem, target } of stems) await this.pass(path, stem, stemFold ? [target, stemFold] : [target]);
    const difference = mixFold && stemFold && differenceOf(mixFold, stemFold);
    if (plan.stems && difference !== undefined)
      rendered.warnings.push(diagnoseFile(stemsDontSum(difference), plan.stems.path));
    return rendered;
  }

  private async pass(path: string, take: Take, mix: Target[], tracks?: Target[]): Promise<void> {
    const { session } = this;
    session.progressLabel = nameOf(path);
    await deliver(take, mix, tracks);
    session.reporter.endProgress();
    const seconds = session.lap();
    for (const report of this.reports.splice(0)) report(seconds);
  }

  private file({ path, encoding }: Destination, take: Take, keep: (summary: Summary) => void): Target {
    const name = nameOf(path);
    requireFit(encoding, take, name);
    const report = (written: Written, seconds: number): void => {
      keep(summarise(name, written, encoding, take, seconds));
      this.rendered.warnings.push(...warningsAbout(name, written, encoding, take));
    };
    return fileTarget(this.outputs.open(path), encoding, (written) =>
      this.reports.push((seconds) => report(written, seconds)),
    );
  }

  private trackFiles(folder: Destination): Target[] {
    const { take } = this.session;
    const summaries: Rendered["multitrack"] = [];
    this.rendered.multitrack = summaries;
    this.outputs.addFolder(folder.path);
    return (take.tracks?.names ?? []).map((name) =>
      this.file(inFolder(folder, name), take, (summary) => summaries.push({ name, ...summary })),
    );
  }

  private stemFiles(folder: Destination): { path: string; stem: Take; target: Target }[] {
    const { piece, options, hearing } = this.session.take;
    const summaries: Rendered["stems"] = [];
    this.rendered.stems = summaries;
    this.outputs.addFolder(folder.path);
    return heardInstruments(piece.score, hearing).map((instrument) => {
      const destination = inFolder(folder, instrument);
      const stem = new Take(piece, { ...options, multitrack: false, stem: instrument });
      const target = this.file(destination, stem, (summary) => summaries.push({ instrument, ...summary }));
      return { path: destination.path, stem, target };
    });
  }
}

function nameOf(path: string): string {
  return isStandardOutput(path) ? "<stdout>" : path;
}

function inFolder(folder: Destination, name: string): Destination {
  return { ...folder, path: join(folder.path, `${name}.wav`) };
}
