;; The lists that kernels make. A name after an `@` is a constant of compile/layout.ts (`LIST` is a list's header)
;; or of jobs.ts (`CONTROL`).
;; A list is named by its address, and 0 is the empty one. It counts its holders, and is copied when a shared one is
;; written to. Its capacity is a power of two, and a freed list waits in the chain for its size. While it lives, it
;; is in a chain that starts in its instance's record, so that all can be freed when the instance ends.
;; A function that makes a list gives a negative `LIST_FAILURE` if it can't.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "limits" "listEntries" (global $mostEntries f64))
  ;; The NaN that marks an entry never assigned.
  (global $hole i64 (i64.const @HOLE_BITS))

  ;; Gives zeroed bytes that are never taken back, or 0.
  (func $allocate (export "allocate") (param $bytes i32) (result i32)
    (local $at i32) (local $end i32) (local $missing i32)
    (local.set $at (i32.atomic.rmw.add (i32.const @CONTROL.firstUnusedByte) (local.get $bytes)))
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (if (i32.gt_u (local.get $end) (i32.load (i32.const @CONTROL.byteLimit)))
      (then (drop (i32.atomic.rmw.sub (i32.const @CONTROL.firstUnusedByte) (local.get $bytes))) (return (i32.const 0))))
    (local.set $missing (i32.sub (i32.add (i32.div_u (local.get $end) (i32.const @PAGE_BYTES)) (i32.const 1)) (memory.size)))
    (if (i32.gt_s (local.get $missing) (i32.const 0))
      (then
        ;; Growing is slow, so take more than is needed if that can be had.
        (if (i32.lt_s (memory.grow (i32.add (local.get $missing) (i32.const @GROWTH_PAGES))) (i32.const 0))
          (then (if (i32.lt_s (memory.grow (local.get $missing)) (i32.const 0)) (then (return (i32.const 0))))))))
    (local.get $at))

  (func (export "clear") (param $at i32) (param $bytes i32)
    (memory.fill (local.get $at) (i32.const 0) (local.get $bytes)))

  (func $lock
    (loop $spin (br_if $spin (i32.atomic.rmw.xchg (i32.const @CONTROL.heapLock) (i32.const 1)))))

  (func $unlock
    (i32.atomic.store (i32.const @CONTROL.heapLock) (i32.const 0)))

  ;; The address of an entry.
  (func $entry (param $list i32) (param $index i32) (result i32)
    (i32.add (i32.add (local.get $list) (i32.const @LIST.entries)) (i32.shl (local.get $index) (i32.const 3))))

  ;; An entry never assigned is a NaN, which gives the empty list.
  (func $innerList (param $list i32) (param $index i32) (result i32)
    (i32.trunc_sat_f64_u (f64.load (call $entry (local.get $list) (local.get $index)))))

  (func $setLength (param $list i32) (param $length i32)
    (i32.store offset=@LIST.length (local.get $list) (local.get $length))
    (i32.store offset=@LIST.writableLength (local.get $list) (local.get $length)))

  ;; Its entries are not set.
  (func $create (export "create") (param $record i32) (param $length i32) (param $flags i32) (result i32)
    (local $size i32) (local $free i32) (local $list i32) (local $next i32)
    (f64.store offset=@FIELD.work (local.get $record)
      (f64.add (f64.load offset=@FIELD.work (local.get $record)) (f64.convert_i32_u (local.get $length))))
    ;; The log2 of the least power of two that holds it, and of 4 at least.
    (local.set $size (i32.sub (i32.const 32) (i32.clz (i32.or (i32.const 3)
      (i32.sub (local.get $length) (i32.ne (local.get $length) (i32.const 0)))))))
    (local.set $free (i32.add (i32.const @CONTROL.freeLists) (i32.shl (local.get $size) (i32.const 2))))
    (call $lock)
    (local.set $list (i32.load (local.get $free)))
    (if (local.get $list) (then (i32.store (local.get $free) (i32.load offset=@LIST.next (local.get $list)))))
    (call $unlock)
    (if (i32.eqz (local.get $list))
      (then (local.set $list (call $allocate (i32.add (i32.const @LIST.entries) (i32.shl (i32.const 8) (local.get $size)))))))
    (if (i32.eqz (local.get $list)) (then (return (i32.const @LIST_FAILURE.noMemory))))
    (call $setLength (local.get $list) (local.get $length))
    (i32.store offset=@LIST.references (local.get $list) (i32.const 1))
    (i32.store offset=@LIST.flags (local.get $list) (local.get $flags))
    (i32.store offset=@LIST.sizeClass (local.get $list) (local.get $size))
    (local.set $next (i32.load offset=@FIELD.ownedLists (local.get $record)))
    (i32.store offset=@LIST.linkHere (local.get $list) (i32.add (local.get $record) (i32.const @FIELD.ownedLists)))
    (i32.store offset=@LIST.next (local.get $list) (local.get $next))
    (if (local.get $next) (then (i32.store offset=@LIST.linkHere (local.get $next) (i32.add (local.get $list) (i32.const @LIST.next)))))
    (i32.store offset=@FIELD.ownedLists (local.get $record) (local.get $list))
    (local.get $list))

  ;; Moves a list from its instance's chain to that of the free lists of its size.
  (func $free (param $list i32)
    (local $next i32) (local $free i32)
    (local.set $next (i32.load offset=@LIST.next (local.get $list)))
    (i32.store (i32.load offset=@LIST.linkHere (local.get $list)) (local.get $next))
    (if (local.get $next) (then (i32.store offset=@LIST.linkHere (local.get $next) (i32.load offset=@LIST.linkHere (local.get $list)))))
    (local.set $free (i32.add (i32.const @CONTROL.freeLists) (i32.shl (i32.load offset=@LIST.sizeClass (local.get $list)) (i32.const 2))))
    (call $lock)
    (i32.store offset=@LIST.next (local.get $list) (i32.load (local.get $free)))
    (i32.store (local.get $free) (local.get $list))
    (call $unlock))

  ;; Ends an instance.
  (func (export "freeAll") (param $record i32)
    (loop $next
      (if (i32.load offset=@FIELD.ownedLists (local.get $record)) (then (call $free (i32.load offset=@FIELD.ownedLists (local.get $record))) (br $next)))))

  (func $sizeOf (param $list i32) (result i32)
    (call $entry (i32.const 0) (i32.load offset=@LIST.length (local.get $list))))

  ;; Gives `holder` a list with a copy of a record and then of each list that it owns, unless that would be too large.
  (func (export "saveState") (param $record i32) (param $slots i32) (param $holder i32)
    (local $bytes i32) (local $list i32) (local $at i32)
    (local.set $bytes (local.tee $slots (i32.shl (local.get $slots) (i32.const 3))))
    (local.set $list (i32.load offset=@FIELD.ownedLists (local.get $record)))
    (loop $measuring
      (if (local.get $list)
        (then
          (local.set $bytes (i32.add (local.get $bytes) (call $sizeOf (local.get $list))))
          (local.set $list (i32.load offset=@LIST.next (local.get $list)))
          (br $measuring))))
    (if (i32.gt_u (local.get $bytes) (i32.const @MOST_SAVED_BYTES)) (then (return)))
    (local.set $at (call $create (local.get $holder) (i32.shr_u (local.get $bytes) (i32.const 3)) (i32.const 0)))
    (if (i32.lt_s (local.get $at) (i32.const 0)) (then (return)))
    (memory.copy (local.tee $at (call $entry (local.get $at) (i32.const 0))) (local.get $record) (local.tee $bytes (local.get $slots)))
    (local.set $list (i32.load offset=@FIELD.ownedLists (local.get $record)))
    (loop $copying
      (if (i32.eqz (local.get $list)) (then (return)))
      (memory.copy (local.tee $at (i32.add (local.get $at) (local.get $bytes))) (local.get $list) (local.tee $bytes (call $sizeOf (local.get $list))))
      (local.set $list (i32.load offset=@LIST.next (local.get $list)))
      (br $copying)))

  ;; Sets the vanishing numbers in an instance's lists to 0. Feedback goes round a long line seldom, so a list is
  ;; swept only once in as many rounds as it would take to fill.
  (func (export "sweep") (param $record i32) (param $round i32) (param $roundSamples i32) (param $vanishing f64)
    (local $list i32) (local $at i32) (local $end i32) (local $pair v128)
    (local.set $list (i32.load offset=@FIELD.ownedLists (local.get $record)))
    (loop $lists
      (if (i32.eqz (local.get $list)) (then (return)))
      (if (i32.eqz (i32.rem_u (local.get $round)
            (i32.add (i32.div_u (i32.load offset=@LIST.length (local.get $list)) (local.get $roundSamples)) (i32.const 1))))
        (then
          (local.set $at (call $entry (local.get $list) (i32.const 0)))
          (local.set $end (call $entry (local.get $list) (i32.load offset=@LIST.length (local.get $list))))
          (loop $pairs
            (local.set $pair (v128.load (local.get $at)))
            ;; The mask is shifted, so that a number keeps its sign.
            (v128.store (local.get $at) (v128.andnot (local.get $pair) (i64x2.shr_u
              (f64x2.lt (f64x2.abs (local.get $pair)) (f64x2.splat (local.get $vanishing))) (i32.const 1))))
            (br_if $pairs (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))))
      (local.set $list (i32.load offset=@LIST.next (local.get $list)))
      (br $lists)))

  ;; Counts one more holder. A list that is shared can't be written in place.
  (func $retain (export "retain") (param $list i32)
    (if (i32.load offset=@LIST.references (local.get $list))
      (then
        (i32.store offset=@LIST.references (local.get $list) (i32.add (i32.load offset=@LIST.references (local.get $list)) (i32.const 1)))
        (i32.store offset=@LIST.writableLength (local.get $list) (i32.const 0)))))

  ;; Counts one holder less, and after the last frees the list and lets go of the lists in it.
  (func $release (export "release") (param $list i32)
    (local $count i32) (local $index i32)
    (local.set $count (i32.load offset=@LIST.references (local.get $list)))
    (if (i32.eqz (local.get $count)) (then (return)))
    (i32.store offset=@LIST.references (local.get $list) (i32.sub (local.get $count) (i32.const 1)))
    (if (i32.gt_u (local.get $count) (i32.const 1)) (then (return)))
    (if (i32.load offset=@LIST.flags (local.get $list))
      (then
        (loop $next
          (if (i32.lt_u (local.get $index) (i32.load offset=@LIST.length (local.get $list)))
            (then
              (call $release (call $innerList (local.get $list) (local.get $index)))
              (local.set $index (i32.add (local.get $index) (i32.const 1)))
              (br $next))))))
    (call $free (local.get $list)))

  ;; Copies the first `count` entries of `source` to index `at`. Lists among them gain a holder.
  (func $copyInto (param $list i32) (param $at i32) (param $source i32) (param $count i32)
    (memory.copy (call $entry (local.get $list) (local.get $at)) (call $entry (local.get $source) (i32.const 0))
      (i32.shl (local.get $count) (i32.const 3)))
    (if (i32.load offset=@LIST.flags (local.get $list))
      (then
        (loop $next
          (if (local.get $count)
            (then
              (local.set $count (i32.sub (local.get $count) (i32.const 1)))
              (call $retain (call $innerList (local.get $source) (local.get $count)))
              (br $next)))))))

  ;; Takes over a reference, and gives a list with the same entries, one holder, and a length that is no shorter.
  ;; The new entries are not set.
  (func $own (param $record i32) (param $list i32) (param $wanted f64) (param $flags i32) (result i32)
    (local $length i32) (local $copy i32)
    (if (f64.gt (local.get $wanted) (global.get $mostEntries)) (then (return (i32.const @LIST_FAILURE.tooLong))))
    (local.set $length (i32.trunc_f64_u (f64.max (local.get $wanted) (f64.convert_i32_u (i32.load offset=@LIST.length (local.get $list))))))
    (if (i32.and
          (i32.eq (i32.load offset=@LIST.references (local.get $list)) (i32.const 1))
          (i32.le_u (local.get $length) (i32.shl (i32.const 1) (i32.load offset=@LIST.sizeClass (local.get $list)))))
      (then (call $setLength (local.get $list) (local.get $length)) (return (local.get $list))))
    (local.set $copy (call $create (local.get $record) (local.get $length) (local.get $flags)))
    (if (i32.gt_s (local.get $copy) (i32.const 0))
      (then
        (call $copyInto (local.get $copy) (i32.const 0) (local.get $list) (i32.load offset=@LIST.length (local.get $list)))
        (call $release (local.get $list))))
    (local.get $copy))

  ;; As `$own`, with the new entries set to the bits of `fill`.
  (func $ownFilled (param $record i32) (param $list i32) (param $wanted f64) (param $flags i32) (param $fill i64) (result i32)
    (local $index i32)
    (local.set $index (i32.load offset=@LIST.length (local.get $list)))
    (local.set $list (call $own (local.get $record) (local.get $list) (local.get $wanted) (local.get $flags)))
    (if (i32.gt_s (local.get $list) (i32.const 0))
      (then
        (loop $next
          (if (i32.lt_u (local.get $index) (i32.load offset=@LIST.length (local.get $list)))
            (then
              (i64.store (call $entry (local.get $list) (local.get $index)) (local.get $fill))
              (local.set $index (i32.add (local.get $index) (i32.const 1)))
              (br $next))))))
    (local.get $list))

  ;; The index is whole and not negative. Entries that the list gains are marked as never assigned.
  (func $prepareWrite (export "prepareWrite") (param $record i32) (param $list i32) (param $index f64) (param $flags i32) (result i32)
    (if (i32.eq (i32.load offset=@LIST.flags (local.get $list)) (i32.const @WAVE_FLAG)) (then (return (i32.const @LIST_FAILURE.isWave))))
    (call $ownFilled (local.get $record) (local.get $list) (f64.add (local.get $index) (f64.const 1)) (local.get $flags)
      (global.get $hole)))

  ;; Assigns a list to an entry, taking over the references to both. Gives the outer list, which may have moved.
  (func (export "storeList") (param $record i32) (param $list i32) (param $index f64) (param $inner i32) (result i32)
    (local $at i32)
    (local.set $list (call $prepareWrite (local.get $record) (local.get $list) (local.get $index) (i32.const @NESTED_FLAG)))
    (if (i32.gt_s (local.get $list) (i32.const 0))
      (then
        (local.set $at (i32.trunc_f64_u (local.get $index)))
        (call $release (call $innerList (local.get $list) (local.get $at)))
        (f64.store (call $entry (local.get $list) (local.get $at)) (f64.convert_i32_u (local.get $inner)))))
    (local.get $list))

  ;; Grows a bank of generators' state with zeros.
  (func (export "reserve") (param $record i32) (param $bank i32) (param $length f64) (result i32)
    (if (f64.gt (local.get $length) (global.get $mostEntries)) (then (return (i32.const @LIST_FAILURE.noMemory))))
    (call $ownFilled (local.get $record) (local.get $bank) (local.get $length) (i32.const 0) (i64.const 0)))

  ;; Takes over the reference to the first list.
  (func (export "append") (param $record i32) (param $list i32) (param $more i32) (param $flags i32) (result i32)
    (local $length i32) (local $added i32)
    (local.set $length (i32.load offset=@LIST.length (local.get $list)))
    (local.set $added (i32.load offset=@LIST.length (local.get $more)))
    (local.set $list (call $own (local.get $record) (local.get $list)
      (f64.convert_i32_u (i32.add (local.get $length) (local.get $added))) (local.get $flags)))
    (if (i32.gt_s (local.get $list) (i32.const 0))
      (then (call $copyInto (local.get $list) (local.get $length) (local.get $more) (local.get $added))))
    (local.get $list))

  ;; The language's `list * n`.
  (func (export "repeat") (param $record i32) (param $pattern i32) (param $times f64) (param $flags i32) (result i32)
    (local $list i32) (local $filled i32) (local $missing i32)
    (local.set $filled (i32.load offset=@LIST.length (local.get $pattern)))
    (if (i32.or (i32.eqz (local.get $filled)) (f64.eq (local.get $times) (f64.const 0))) (then (return (i32.const 0))))
    (local.set $list (call $own (local.get $record) (i32.const 0)
      (f64.mul (f64.convert_i32_u (local.get $filled)) (local.get $times)) (local.get $flags)))
    (if (i32.lt_s (local.get $list) (i32.const 0)) (then (return (local.get $list))))
    (call $copyInto (local.get $list) (i32.const 0) (local.get $pattern) (local.get $filled))
    ;; Each copy doubles what is there.
    (loop $next
      (local.set $missing (i32.sub (i32.load offset=@LIST.length (local.get $list)) (local.get $filled)))
      (call $copyInto (local.get $list) (local.get $filled) (local.get $list)
        (select (local.get $missing) (local.get $filled) (i32.lt_u (local.get $missing) (local.get $filled))))
      (local.set $filled (i32.shl (local.get $filled) (i32.const 1)))
      (br_if $next (i32.lt_u (local.get $filled) (i32.load offset=@LIST.length (local.get $list)))))
    (local.get $list))

  ;; Makes each pitch of a list a chord of one.
  (func (export "chords") (param $record i32) (param $pitches i32) (result i32)
    (local $list i32) (local $index i32) (local $chord i32) (local $pitch i64)
    (local.set $list (call $create (local.get $record) (i32.load offset=@LIST.length (local.get $pitches)) (i32.const @NESTED_FLAG)))
    (if (i32.lt_s (local.get $list) (i32.const 0)) (then (return (local.get $list))))
    (loop $next
      (if (i32.lt_u (local.get $index) (i32.load offset=@LIST.length (local.get $pitches)))
        (then
          (local.set $pitch (i64.load (call $entry (local.get $pitches) (local.get $index))))
          (i64.store (call $entry (local.get $list) (local.get $index)) (local.get $pitch))
          (if (i64.ne (local.get $pitch) (global.get $hole))
            (then
              (local.set $chord (call $create (local.get $record) (i32.const 1) (i32.const 0)))
              (if (i32.lt_s (local.get $chord) (i32.const 0)) (then (return (local.get $chord))))
              (i64.store offset=@LIST.entries (local.get $chord) (local.get $pitch))
              (f64.store (call $entry (local.get $list) (local.get $index)) (f64.convert_i32_u (local.get $chord)))))
          (local.set $index (i32.add (local.get $index) (i32.const 1)))
          (br $next))))
    (local.get $list)))
