;; Mixes parts into sums. Their terms wait, so that one pass over a sum can add several. Each sample still gets its terms
;; in the order that they came. A name after an `@` is a constant of jobs.ts, which describes the rows.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "env" "scratch" (global $scratch i32))
  (import "mixing" "addTerms" (func $addTerms (param i32 i32 i32 i32)))
  (import "mixing" "mean" (func $mean (param i32 i32 i32 i32)))
  ;; How many terms are waiting.
  (global $waiting (mut i32) (i32.const 0))

  (func $bytes (param $samples i32) (result i32)
    (i32.shl (local.get $samples) (i32.const 3)))

  (func $least (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_s (local.get $a) (local.get $b))))

  (func $term (param $index i32) (result i32)
    (i32.add (i32.add (global.get $scratch) (i32.const @SCRATCH.terms)) (i32.mul (local.get $index) (i32.const @ROW_BYTES))))

  ;; Writes silence into a sum, from what it holds so far up to sample `end`.
  (func $clearUpTo (export "clearUpTo") (param $sum i32) (param $end i32)
    (local $at i32) (local $missing i32)
    (local.set $at (call $bytes (i32.load offset=@SUM.written (local.get $sum))))
    (local.set $missing (i32.sub (call $bytes (local.get $end)) (local.get $at)))
    (if (i32.le_s (local.get $missing) (i32.const 0)) (then (return)))
    (memory.fill (i32.add (i32.load offset=@SUM.left (local.get $sum)) (local.get $at)) (i32.const 0) (local.get $missing))
    (if (i32.load offset=@SUM.right (local.get $sum))
      (then (memory.fill (i32.add (i32.load offset=@SUM.right (local.get $sum)) (local.get $at)) (i32.const 0) (local.get $missing))))
    (i32.store offset=@SUM.written (local.get $sum) (local.get $end)))

  ;; Adds all the terms of `first`'s buffer, a stretch at a time in which none starts or ends, and strikes them off.
  (func $settleBuffer (param $first i32) (param $last i32)
    (local $buffer i32) (local $at i32) (local $stop i32) (local $term i32) (local $sounding i32)
    (local.set $buffer (i32.load offset=@TERM.buffer (local.get $first)))
    (loop $stretches
      (local.set $stop (i32.const @BUFFER_BYTES))
      (local.set $sounding (i32.const 0))
      (local.set $term (local.get $last))
      (loop $terms
        (block $noted
          (br_if $noted (i32.ne (i32.load offset=@TERM.buffer (local.get $term)) (local.get $buffer)))
          (if (i32.lt_u (local.get $at) (i32.load offset=@TERM.start (local.get $term)))
            (then (local.set $stop (call $least (local.get $stop) (i32.load offset=@TERM.start (local.get $term)))) (br $noted)))
          (if (i32.ge_u (local.get $at) (i32.load offset=@TERM.end (local.get $term)))
            (then (i32.store offset=@TERM.buffer (local.get $term) (i32.const 0)) (br $noted)))
          (local.set $stop (call $least (local.get $stop) (i32.load offset=@TERM.end (local.get $term))))
          (i32.store offset=@TERM.nextSounding (local.get $term) (local.get $sounding))
          (local.set $sounding (local.get $term)))
        (br_if $terms (i32.ge_u (local.tee $term (i32.sub (local.get $term) (i32.const @ROW_BYTES))) (local.get $first))))
      (if (local.get $sounding)
        (then
          (local.set $stop (call $least (local.get $stop) (i32.add (local.get $at) (call $bytes (i32.const @TILE_SAMPLES)))))
          (call $addTerms (local.get $buffer) (local.get $at) (local.get $stop) (local.get $sounding))))
      (br_if $stretches (i32.lt_u (local.tee $at (local.get $stop)) (i32.const @BUFFER_BYTES)))))

  (func $settle (export "settle")
    (local $term i32) (local $last i32)
    (if (i32.eqz (global.get $waiting)) (then (return)))
    (local.set $term (call $term (i32.const 0)))
    (local.set $last (call $term (i32.sub (global.get $waiting) (i32.const 1))))
    (loop $buffers
      (if (i32.load offset=@TERM.buffer (local.get $term)) (then (call $settleBuffer (local.get $term) (local.get $last))))
      (br_if $buffers (i32.le_u (local.tee $term (i32.add (local.get $term) (i32.const @ROW_BYTES))) (local.get $last))))
    (global.set $waiting (i32.const 0)))

  ;; The samples at `from` are to be added to one of a sum's buffers, from its sample `at` up to `end`.
  (func $postpone (param $buffer i32) (param $at i32) (param $end i32) (param $from i32) (param $gain f64) (param $curve i32)
    (local $term i32)
    (if (i32.eqz (local.get $buffer)) (then (return)))
    (if (i32.eq (global.get $waiting) (i32.const @MOST_TERMS)) (then (call $settle)))
    (local.set $term (call $term (global.get $waiting)))
    (global.set $waiting (i32.add (global.get $waiting) (i32.const 1)))
    (i32.store offset=@TERM.buffer (local.get $term) (local.get $buffer))
    (i32.store offset=@TERM.start (local.get $term) (call $bytes (local.get $at)))
    (i32.store offset=@TERM.end (local.get $term) (call $bytes (local.get $end)))
    (i32.store offset=@TERM.source (local.get $term) (i32.sub (local.get $from) (call $bytes (local.get $at))))
    (i32.store offset=@TERM.curve (local.get $term) (local.get $curve))
    (f64.store offset=@TERM.gain (local.get $term) (local.get $gain)))

  ;; Mixes a part's samples, which lie at `left` and `right`, into the sum that `row` names. They must stay until `settle`.
  (func (export "mix") (param $row i32) (param $part i32) (param $left i32) (param $right i32)
    (local $sum i32) (local $count i32) (local $at i32) (local $skipped i32) (local $end i32) (local $takesMean i32)
    (if (i32.eqz (local.tee $sum (i32.load offset=@PART.sum (local.get $row)))) (then (return)))
    ;; Only what lies within the sum is mixed.
    (local.set $at (i32.sub (i32.load offset=@PART.from (local.get $part)) (i32.load offset=@SUM.from (local.get $sum))))
    (local.set $skipped (i32.sub (i32.const 0) (call $least (local.get $at) (i32.const 0))))
    (local.set $at (i32.add (local.get $at) (local.get $skipped)))
    (local.set $count (call $least
      (i32.sub (i32.load offset=@PART.count (local.get $part)) (local.get $skipped))
      (i32.sub (i32.load offset=@SUM.count (local.get $sum)) (local.get $at))))
    (if (i32.le_s (local.get $count) (i32.const 0)) (then (return)))
    (local.set $end (i32.add (local.get $at) (local.get $count)))
    (local.set $left (i32.add (local.get $left) (call $bytes (local.get $skipped))))
    (local.set $right (i32.add (local.get $right) (call $bytes (local.get $skipped))))
    (if (local.tee $takesMean (i32.and (i32.eqz (i32.load offset=@SUM.right (local.get $sum))) (i32.ne (local.get $left) (local.get $right))))
      (then
        (call $mean (i32.add (global.get $scratch) (i32.const @SCRATCH.mean)) (local.get $left) (local.get $right) (local.get $count))
        (local.set $left (i32.add (global.get $scratch) (i32.const @SCRATCH.mean)))))
    (call $clearUpTo (local.get $sum) (local.get $end))
    (call $postpone (i32.load offset=@SUM.left (local.get $sum)) (local.get $at) (local.get $end) (local.get $left)
      (f64.load offset=@PART.gainLeft (local.get $row)) (i32.load offset=@PART.curveLeft (local.get $row)))
    (call $postpone (i32.load offset=@SUM.right (local.get $sum)) (local.get $at) (local.get $end) (local.get $right)
      (f64.load offset=@PART.gainRight (local.get $row)) (i32.load offset=@PART.curveRight (local.get $row)))
    ;; The next mean would overwrite this one, and short terms would cut each other into stretches of a few samples.
    (if (i32.or (local.get $takesMean) (i32.lt_u (local.get $count) (i32.const @LEAST_WAITING_SAMPLES))) (then (call $settle)))))
