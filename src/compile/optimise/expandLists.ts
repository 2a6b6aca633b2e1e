// Turns list reads and writes into loads and stores, with only the checks that might fail.
import { List, Wave } from "../../runtime/values.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";
import { FIELD, LIST, WAVE_FLAG } from "../layout.js";
import { allocateList, checkedWrite, lengthOf } from "../lower/lists.js";
import type { RangeOf } from "./ranges.js";

function isWave(list: Instruction): boolean {
  return list.known instanceof Wave || (list.operation === "state" && list.immediate === FIELD.wave);
}

/** How many entries, from the first, certainly exist. */
function certainLength({ known, filled }: Instruction): number {
  if (known instanceof List && known.entries.includes(undefined)) return 0;
  return known?.length ?? (filled?.escaped === false ? filled.length : 0);
}

function checkedRead(b: Builder, list: Instruction, whole: Instruction, site: number, hasHoles: boolean): Instruction {
  const inRange = b.apply("inRange", whole, b.emit("header", [list], LIST.length));
  const index = b.apply("toInt", whole);
  const check = (condition: Instruction): void => b.check(condition, site, whole, lengthOf(b, list));
  const checkEntry = (entry: Instruction): Instruction => {
    if (hasHoles) check(b.apply("not", b.apply("isHole", entry)));
    return entry;
  };
  const readsZero = (): Instruction => {
    if (list.known || isWave(list)) return b.bool(isWave(list));
    return b.apply("equal", b.apply("toFloat", b.emit("header", [list], LIST.flags)), WAVE_FLAG);
  };
  if (!inRange.varies && !list.varies) {
    check(b.apply("or", inRange, readsZero()));
    const entry = b.emit("settledLoad", [list, b.select(inRange, index, b.int(0))], LIST.entries);
    return checkEntry(b.select(inRange, entry, 0));
  }
  const inside = (): Instruction[] => [checkEntry(b.emit("load", [list, index], LIST.entries))];
  const outside = (): Instruction[] => {
    check(readsZero());
    return [b.float(0)];
  };
  return b.branch(inRange, inside, outside)[0];
}

export function expandLists(b: Builder, rangeOf: RangeOf): Rewriter {
  return ({ operation, operands, immediate: site }, mapped) => {
    if (operation === "listOf") return allocateList(b, operands.map(mapped), 0, site);
    if (operation !== "listRead" && operation !== "listWrite") return undefined;
    const [oldList, oldIndex] = operands;
    const [list, index, value, flags] = operands.map(mapped);
    const range = rangeOf(oldIndex);
    const whole = range?.whole || index.operation === "floor" ? index : b.round(index);
    const isInside = range !== undefined && range.low >= 0 && Math.floor(range.high + 0.5) < certainLength(oldList);

    if (operation === "listRead") {
      if (isInside) return b.emit(list.known ? "settledLoad" : "load", [list, b.apply("toInt", whole)], LIST.entries);
      return checkedRead(b, list, whole, site, !isWave(list) && (!list.known || certainLength(list) === 0));
    }
    const [writable] =
      isInside && !isConstant(list)
        ? [list]
        : b.branch(
            b.apply("inRange", whole, b.emit("writableLength", [list], LIST.writableLength)),
            () => [list],
            () => [checkedWrite(b, "prepareWrite", list, whole, flags, site)],
          );
    b.emit("store", [writable, b.apply("toInt", whole), value], LIST.entries);
    return writable;
  };
}
