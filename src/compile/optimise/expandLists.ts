// Turns list reads and writes into loads and stores, with only the checks that might fail.
import { List, Wave } from "../../runtime/values.js";
import type { Builder } from "../ir/builder.js";
import { type Instruction, isConstant } from "../ir/ir.js";
import type { Rewriter } from "../ir/rewrite.js";
import { LIST, WAVE_FLAG } from "../layout.js";
import { allocateList, checkedWrite, isSelectedWave, lengthOf } from "../lower/lists.js";
import type { RangeOf } from "./ranges.js";
import type { IsWhole } from "./wholeNumbers.js";

function isWave(list: Instruction): boolean {
  return list.operation === "select"
    ? list.operands.slice(1).every(isWave)
    : list.known instanceof Wave || isSelectedWave(list);
}

/** How many entries, from the first, certainly exist. */
function certainLength({ known, filled }: Instruction): number {
  if (known instanceof List && known.entries.includes(undefined)) return 0;
  return known?.length ?? (filled?.escaped === false ? filled.length : 0);
}

function checkedRead(b: Builder, list: Instruction, whole: Instruction, site: number, hasHoles: boolean): Instruction {
  const inRange = b.apply("inRange", whole, b.emit("header", [list], LIST.length));
  const length = lengthOf(b, list);
  const readsZero =
    list.known || isWave(list)
      ? b.bool(isWave(list))
      : b.apply("equal", b.apply("toFloat", b.emit("header", [list], LIST.flags)), WAVE_FLAG);
  b.check(b.apply("or", inRange, readsZero), site, whole, length);
  // Just past a wave's end lies a 0. Any other list can be read there too, to no harm.
  const index = b.apply("toInt", b.select(inRange, whole, length));
  const entry = b.emit(list.varies ? "load" : "settledLoad", [list, index], LIST.entries);
  if (hasHoles) b.check(b.apply("not", b.apply("isHole", entry)), site, whole, length);
  return entry;
}

export function expandLists(b: Builder, rangeOf: RangeOf, isWhole: IsWhole): Rewriter {
  return ({ operation, operands, immediate: site }, mapped) => {
    if (operation === "listOf") return allocateList(b, operands.map(mapped), 0, site);
    if (operation !== "listRead" && operation !== "listWrite") return undefined;
    const [oldList, oldIndex] = operands;
    const [list, index, value, flags] = operands.map(mapped);
    const range = rangeOf(oldIndex);
    const whole = range?.whole || isWhole(oldIndex) ? index : b.round(index);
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
