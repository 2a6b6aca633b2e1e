;; Computes a batch of instances of one kernel, each into its own buffers, by the fastest variant that applies.
;; A name after an `@` is a constant of jobs.ts, which describes parts and kernels' rows, or of compile/layout.ts.
;; An instance's state is its record, a row of doubles. A kernel's functions find their buffers through its fields.
;; The scalar functions report faults. Those with lanes mostly give up instead, and the scalar one goes on from there.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "env" "scratch" (global $scratch i32))
  (import "env" "entries" (table 0 funcref))
  (import "heap" "sweep" (func $sweep (param i32 i32 i32 f64)))
  (import "natives" "multisamplerCycles" (func $multisamplerCycles (param i32 i32) (result i32)))
  (import "natives" "convolverCycles" (func $convolverCycles (param i32 i32) (result i32)))
  (import "host" "poll" (func $poll))
  (import "host" "allowance" (func $hostAllowance (param i32) (result i32)))
  (type $run (func (param i32 i32) (result i32)))
  (type $anchor (func (param i32)))
  ;; The row of the batch's kernel.
  (global $kernel (mut i32) (i32.const 0))
  ;; The part that is running alone, for faults and prints.
  (global $current (export "current") (mut i32) (i32.const 0))

  ;; How many samples the scalar kernel computes after lanes have given up, before they are tried again.
  (global $gap (mut i32) (i32.const 0))

  (func $least (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_u (local.get $a) (local.get $b))))

  ;; The index in the table of one of the kernel's functions.
  (func $entry (param $which i32) (result i32)
    (i32.add (i32.load offset=@KERNEL.entries (global.get $kernel)) (local.get $which)))

  (func $remaining (param $part i32) (result i32)
    (i32.sub (i32.load offset=@PART.count (local.get $part)) (i32.load offset=@PART.done (local.get $part))))

  ;; Of the next cycle to compute.
  (func $lifetime (param $part i32) (result i32)
    (i32.add (i32.load offset=@PART.lifetime (local.get $part)) (i32.load offset=@PART.done (local.get $part))))

  (func $advance (param $part i32) (param $count i32)
    (i32.store offset=@PART.done (local.get $part) (i32.add (i32.load offset=@PART.done (local.get $part)) (local.get $count)))
    (f64.store offset=@FIELD.lifetime (i32.load offset=@PART.record (local.get $part)) (f64.convert_i32_u (call $lifetime (local.get $part)))))

  ;; Points the record at the next sample, less `back`, and gives the record.
  (func $aim (param $part i32) (param $back i32) (result i32)
    (local $record i32) (local $offset i32) (local $left i32) (local $stream i32)
    (local.set $record (i32.load offset=@PART.record (local.get $part)))
    (local.set $offset (i32.shl (i32.sub (i32.load offset=@PART.done (local.get $part)) (local.get $back)) (i32.const 3)))
    (local.set $left (i32.add (i32.load offset=@PART.buffer (local.get $part)) (local.get $offset)))
    (f64.store offset=@FIELD.outputLeft (local.get $record) (f64.convert_i32_u (local.get $left)))
    (f64.store offset=@FIELD.outputRight (local.get $record) (f64.convert_i32_u (i32.add (local.get $left) (i32.const @BUFFER_BYTES))))
    (f64.store offset=@FIELD.inputLeft (local.get $record)
      (f64.convert_i32_s (i32.add (i32.load offset=@PART.sourceLeft (local.get $part)) (local.get $offset))))
    (f64.store offset=@FIELD.inputRight (local.get $record)
      (f64.convert_i32_s (i32.add (i32.load offset=@PART.sourceRight (local.get $part)) (local.get $offset))))
    (local.set $offset (i32.add (local.get $offset) (i32.shl (i32.load offset=@PART.from (local.get $part)) (i32.const 3))))
    (loop $streams
      (if (i32.lt_u (local.get $stream) (i32.load offset=@KERNEL.streamCount (global.get $kernel)))
        (then
          (f64.store
            (i32.add (local.get $record)
              (i32.shl (i32.add (i32.load offset=@KERNEL.firstStreamSlot (global.get $kernel)) (local.get $stream)) (i32.const 3)))
            (f64.convert_i32_s (i32.add (local.get $offset)
              (i32.load (i32.add (i32.load offset=@PART.streams (local.get $part)) (i32.shl (local.get $stream) (i32.const 2)))))))
          (local.set $stream (i32.add (local.get $stream) (i32.const 1)))
          (br $streams))))
    (local.get $record))

  ;; Ends a part at the earliest fault so far. Work before that goes on, since it may meet an earlier one.
  (func $heedFault (param $part i32)
    (local $earliest i64) (local $allowed i64)
    (if (i32.eqz (i32.atomic.load (i32.const @CONTROL.hasFault))) (then (return)))
    (local.set $earliest (i64.atomic.load (i32.const @CONTROL.earliestFault)))
    (local.set $allowed (i64.add
      (i64.sub (i64.shr_s (local.get $earliest) (i64.const 32)) (i64.load32_s offset=@PART.from (local.get $part)))
      (i64.extend_i32_u (i32.lt_u (i32.load offset=@PART.order (local.get $part)) (i32.wrap_i64 (local.get $earliest))))))
    (if (i64.lt_s (local.get $allowed) (i64.load32_s offset=@PART.done (local.get $part)))
      (then (local.set $allowed (i64.load32_s offset=@PART.done (local.get $part)))))
    (if (i64.lt_s (local.get $allowed) (i64.load32_s offset=@PART.count (local.get $part)))
      (then (i64.store32 offset=@PART.count (local.get $part) (local.get $allowed)))))

  ;; How many samples the next call may compute. For a slow kernel the host decides, and it may pause the thread here.
  (func $allowance (result i32)
    (if (result i32) (i32.load offset=@KERNEL.mayBeSlow (global.get $kernel))
      (then (call $hostAllowance (global.get $kernel)))
      (else (i32.const @CALL_SAMPLES))))

  ;; Computes up to `count` samples. A slow kernel may stop short of that.
  (func $runScalar (param $which i32) (param $part i32) (param $count i32)
    (call $heedFault (local.get $part))
    (if (i32.eqz (local.tee $count (call $least (local.get $count) (call $remaining (local.get $part))))) (then (return)))
    (global.set $current (local.get $part))
    (call $advance (local.get $part)
      (call_indirect (type $run) (call $aim (local.get $part) (i32.const 0)) (local.get $count) (call $entry (local.get $which)))))

  ;; Sets the sines that the kernel computes by rotation to their exact values.
  (func $anchor (param $record i32)
    (if (i32.load offset=@KERNEL.hasAnchors (global.get $kernel))
      (then (call_indirect (type $anchor) (local.get $record) (call $entry (i32.const @ENTRY.anchor))))))

  ;; Sets state that has all but decayed to 0, before it reaches the slow denormal numbers. `round` counts these calls.
  (func $clearVanishing (param $record i32) (param $round i32)
    (local $slots i32) (local $at i32)
    (if (i32.load offset=@KERNEL.writesLists (global.get $kernel))
      (then (call $sweep (local.get $record) (local.get $round) (i32.const @CALL_SAMPLES) (f64.const @VANISHING))))
    (local.set $slots (global.get $kernel))
    (loop $next
      (if (local.tee $at (i32.load offset=@KERNEL.changingSlots (local.get $slots)))
        (then
          (local.set $at (i32.add (local.get $record) (i32.shl (local.get $at) (i32.const 3))))
          (if (f64.lt (f64.abs (f64.load (local.get $at))) (f64.const @VANISHING))
            (then (f64.store (local.get $at) (f64.copysign (f64.const 0) (f64.load (local.get $at))))))
          (local.set $slots (i32.add (local.get $slots) (i32.const 4)))
          (br $next)))))

  ;; Does what is due between two calls of a kernel, and gives how many samples the next call may compute.
  (func $beforeCall (param $part i32) (result i32)
    (local $record i32) (local $lifetime i32) (local $inRound i32) (local $change i32) (local $most i32)
    (if (i32.eqz (local.tee $most (call $remaining (local.get $part)))) (then (return (i32.const 0))))
    (local.set $record (i32.load offset=@PART.record (local.get $part)))
    (local.set $lifetime (call $lifetime (local.get $part)))
    (local.set $inRound (i32.rem_u (local.get $lifetime) (i32.const @CALL_SAMPLES)))
    (if (i32.eqz (local.get $inRound))
      (then
        (call $clearVanishing (local.get $record) (i32.div_u (local.get $lifetime) (i32.const @CALL_SAMPLES)))
        (call $anchor (local.get $record))))
    (local.set $most (call $least (local.get $most) (i32.sub (i32.const @CALL_SAMPLES) (local.get $inRound))))
    (loop $changes
      (if (i32.eqz (local.tee $change (i32.load offset=@PART.change (local.get $part)))) (then (return (local.get $most))))
      (if (i32.le_u (i32.load offset=@CHANGE.lifetime (local.get $change)) (local.get $lifetime))
        (then
          (f64.store (i32.add (local.get $record) (i32.shl (i32.load offset=@CHANGE.slot (local.get $change)) (i32.const 3)))
            (f64.load offset=@CHANGE.value (local.get $change)))
          (call $anchor (local.get $record))
          (i32.store offset=@PART.change (local.get $part) (i32.load offset=@CHANGE.next (local.get $change)))
          (br $changes))))
    (call $least (local.get $most) (i32.sub (i32.load offset=@CHANGE.lifetime (local.get $change)) (local.get $lifetime))))

  (func $isFinite (param $at i32) (param $count i32) (result i32)
    (loop $samples
      (if (i32.eqz (f64.le (f64.abs (f64.load (local.get $at))) (f64.const @LARGEST_SAMPLE))) (then (return (i32.const 0))))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (br_if $samples (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.const 1))

  ;; Computes samples of one instance with its lanes across time.
  (func $runAcrossTime (param $part i32) (param $count i32)
    (local $record i32) (local $back i32) (local $next i32) (local $toRight i32) (local $kept i32) (local $saved i32) (local $outcome i32)
    ;; A rotation starts at its last anchor, so its bits don't depend on where chunks happen to begin. That is `back`
    ;; samples ago, and those of them that the buffer already holds are saved and put back.
    (local.set $back (i32.mul (i32.load offset=@KERNEL.rotates (global.get $kernel))
      (i32.rem_u (call $lifetime (local.get $part)) (i32.const @ANCHOR_SAMPLES))))
    (local.set $next (i32.add (i32.load offset=@PART.buffer (local.get $part)) (i32.shl (i32.load offset=@PART.done (local.get $part)) (i32.const 3))))
    (local.set $toRight (i32.mul (i32.load offset=@KERNEL.isStereo (global.get $kernel)) (i32.const @BUFFER_BYTES)))
    (local.set $kept (i32.shl (call $least (local.get $back) (i32.load offset=@PART.done (local.get $part))) (i32.const 3)))
    (local.set $saved (i32.add (global.get $scratch) (i32.const @SCRATCH.saved)))
    (memory.copy (local.get $saved) (i32.sub (local.get $next) (local.get $kept)) (local.get $kept))
    (memory.copy (i32.add (local.get $saved) (local.get $kept)) (i32.sub (i32.add (local.get $next) (local.get $toRight)) (local.get $kept)) (local.get $kept))
    (local.set $record (call $aim (local.get $part) (local.get $back)))
    (f64.store offset=@FIELD.lifetime (local.get $record) (f64.convert_i32_u (i32.sub (call $lifetime (local.get $part)) (local.get $back))))
    (local.set $outcome (call_indirect (type $run) (local.get $record) (i32.add (local.get $back) (local.get $count)) (call $entry (i32.const @ENTRY.time))))
    (call $advance (local.get $part) (i32.const 0))
    (memory.copy (i32.sub (local.get $next) (local.get $kept)) (local.get $saved) (local.get $kept))
    (memory.copy (i32.sub (i32.add (local.get $next) (local.get $toRight)) (local.get $kept)) (i32.add (local.get $saved) (local.get $kept)) (local.get $kept))

    ;; What was suspect may have been in lanes past the end.
    (if (i32.eq (local.get $outcome) (i32.const @LANE_OUTCOME.suspectOutput))
      (then
        (if (i32.and (call $isFinite (local.get $next) (local.get $count)) (call $isFinite (i32.add (local.get $next) (local.get $toRight)) (local.get $count)))
          (then (local.set $outcome (i32.const @LANE_OUTCOME.done))))))
    (if (i32.eq (local.get $outcome) (i32.const @LANE_OUTCOME.done))
      (then (call $advance (local.get $part) (local.get $count)) (return)))
    (if (i32.and (i32.load offset=@KERNEL.rotates (global.get $kernel)) (i32.gt_u (i32.add (local.get $back) (local.get $count)) (i32.const @ANCHOR_SAMPLES)))
      (then (call $runAcrossTime (local.get $part) (i32.sub (i32.const @ANCHOR_SAMPLES) (local.get $back))))
      (else (call $runScalar (i32.const @ENTRY.later) (local.get $part) (local.get $count)))))

  ;; The address of an entry in the list of parts that wait for lanes.
  (func $waiting (param $index i32) (result i32)
    (i32.add (i32.add (global.get $scratch) (i32.const @SCRATCH.waiting)) (i32.shl (local.get $index) (i32.const 2))))

  ;; Lists the instances with samples left, the longest first so that few are left to finish alone. Gives how many.
  (func $listWaiting (param $part i32) (param $end i32) (result i32)
    (local $size i32) (local $index i32) (local $before i32)
    (loop $parts
      (if (i32.and (i32.ne (i32.load offset=@PART.record (local.get $part)) (i32.const 0)) (i32.ne (call $remaining (local.get $part)) (i32.const 0)))
        (then
          (local.set $index (local.get $size))
          (local.set $size (i32.add (local.get $size) (i32.const 1)))
          (block $placed
            (loop $shift
              (br_if $placed (i32.eqz (local.get $index)))
              (local.set $before (i32.load (call $waiting (i32.sub (local.get $index) (i32.const 1)))))
              (br_if $placed (i32.ge_u (call $remaining (local.get $before)) (call $remaining (local.get $part))))
              (i32.store (call $waiting (local.get $index)) (local.get $before))
              (local.set $index (i32.sub (local.get $index) (i32.const 1)))
              (br $shift)))
          (i32.store (call $waiting (local.get $index)) (local.get $part))))
      (br_if $parts (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))
    (local.get $size))

  ;; Lanes were asked for `count` samples. Gives how many more the scalar kernel is to compute. That grows while lanes
  ;; give up early, so a rare case costs a few samples, and a lasting one a few tries.
  (func $gapAfter (param $done i32) (param $count i32) (result i32)
    (global.set $gap (select
      (call $least (i32.shl (global.get $gap) (i32.const 2)) (i32.const @CALL_SAMPLES))
      (i32.const @LEAST_GAP_SAMPLES)
      (i32.lt_u (local.get $done) (call $least (local.get $count) (i32.const 256)))))
    (call $least (global.get $gap) (i32.sub (local.get $count) (local.get $done))))

  ;; Computes samples of one instance, two cycles at a time.
  (func $runPairs (param $part i32) (param $count i32)
    (local $done i32)
    (global.set $current (local.get $part))
    (local.set $done (call_indirect (type $run) (call $aim (local.get $part) (i32.const 0))
      (i32.and (local.get $count) (i32.const -2)) (call $entry (i32.const @ENTRY.pairs))))
    (call $advance (local.get $part) (local.get $done))
    (call $runScalar (i32.const @ENTRY.later) (local.get $part) (call $gapAfter (local.get $done) (local.get $count))))

  ;; Fills lanes once. The voices need not be at the same time.
  (func $runTogether (param $size i32)
    (local $lanes i32) (local $lane i32) (local $part i32) (local $count i32) (local $records i32) (local $done i32)
    (local.set $lanes (call $least (i32.load offset=@KERNEL.mostLanes (global.get $kernel))
      (i32.shl (i32.const 1) (i32.sub (i32.const 32) (i32.clz (i32.sub (local.get $size) (i32.const 1)))))))
    (local.set $size (call $least (local.get $size) (local.get $lanes)))
    (local.set $records (i32.add (global.get $scratch) (i32.const @SCRATCH.records)))
    (local.set $count (call $allowance))
    ;; A spare lane repeats a voice, and writes the same values to the same places.
    (loop $fill
      (local.set $part (i32.load (call $waiting (i32.rem_u (local.get $lane) (local.get $size)))))
      (if (i32.lt_u (local.get $lane) (local.get $size))
        (then (local.set $count (call $least (local.get $count) (call $beforeCall (local.get $part))))))
      (i32.store (i32.add (local.get $records) (i32.shl (local.get $lane) (i32.const 2))) (call $aim (local.get $part) (i32.const 0)))
      (br_if $fill (i32.lt_u (local.tee $lane (i32.add (local.get $lane) (i32.const 1))) (local.get $lanes))))
    (local.set $done (call_indirect (type $run) (local.get $records) (local.get $count)
      (call $entry (i32.add (i32.const @ENTRY.voices2) (i32.shr_u (local.get $lanes) (i32.const 2))))))
    (local.set $count (call $gapAfter (local.get $done) (local.get $count)))
    ;; All are moved on before any runs alone, since a fault leaves this function.
    (local.set $lane (local.get $size))
    (loop $moving
      (call $advance (i32.load (call $waiting (local.tee $lane (i32.sub (local.get $lane) (i32.const 1))))) (local.get $done))
      (br_if $moving (local.get $lane)))
    (loop $voices
      (local.set $part (i32.load (call $waiting (local.tee $size (i32.sub (local.get $size) (i32.const 1))))))
      (call $runScalar (i32.const @ENTRY.later) (local.get $part) (local.get $count))
      (br_if $voices (local.get $size))))

  ;; Runs the first cycle of an instance that has not had it.
  (func $begin (param $part i32)
    (local $record i32)
    (if (i32.eqz (local.tee $record (i32.load offset=@PART.record (local.get $part)))) (then (return)))
    (global.set $kernel (i32.load offset=@PART.kernel (local.get $part)))
    (if (f64.ne (f64.load offset=@FIELD.lifetime (local.get $record)) (f64.const 0)) (then (return)))
    ;; Init may be slow. A kernel that goes across time is alone in its batch, and the runner has just polled.
    (if (i32.eqz (i32.load offset=@KERNEL.goesAcrossTime (global.get $kernel))) (then (call $poll)))
    (call $runScalar (i32.const @ENTRY.first) (local.get $part) (i32.const 1))
    (if (i32.load offset=@PART.done (local.get $part)) (then (call $anchor (local.get $record)))))

  ;; Computes samples of an instance whose kernel is needed only for the cycles that its stand-in leaves.
  (func $runStandIn (param $part i32) (param $count i32)
    (local $done i32)
    (loop $stretches
      (local.set $done (if (result i32) (i32.eq (i32.load offset=@KERNEL.standIn (global.get $kernel)) (i32.const @STAND_IN.convolver))
        (then (call $convolverCycles (call $aim (local.get $part) (i32.const 0)) (local.get $count)))
        (else (call $multisamplerCycles (call $aim (local.get $part) (i32.const 0)) (local.get $count)))))
      (call $advance (local.get $part) (local.get $done))
      (if (i32.eqz (local.tee $count (i32.sub (local.get $count) (local.get $done)))) (then (return)))
      (call $runScalar (i32.const @ENTRY.later) (local.get $part) (i32.const 1))
      (br_if $stretches (local.tee $count (call $least (i32.sub (local.get $count) (i32.const 1)) (call $remaining (local.get $part)))))))

  ;; Computes what is left of a part, on its own.
  (func $finish (param $part i32)
    (local $most i32)
    (if (i32.eqz (i32.load offset=@PART.record (local.get $part))) (then (return)))
    (loop $calls
      (call $heedFault (local.get $part))
      (if (i32.eqz (local.tee $most (call $beforeCall (local.get $part)))) (then (return)))
      (local.set $most (call $least (local.get $most) (call $allowance)))
      (if (i32.load offset=@KERNEL.standIn (global.get $kernel))
        (then (call $runStandIn (local.get $part) (local.get $most)) (br $calls)))
      (if (i32.load offset=@KERNEL.goesAcrossTime (global.get $kernel))
        (then (call $runAcrossTime (local.get $part) (local.get $most)))
        (else
          (if (i32.and (i32.load offset=@KERNEL.hasPairs (global.get $kernel)) (i32.ge_u (local.get $most) (i32.const @LEAST_GAP_SAMPLES)))
            (then (call $runPairs (local.get $part) (local.get $most)))
            (else (call $runScalar (i32.const @ENTRY.later) (local.get $part) (local.get $most))))))
      (br $calls)))

  ;; The batch is the parts from `first` up to `end`. Those with no record are passed over.
  (func (export "runBatch") (param $first i32) (param $end i32)
    (local $part i32) (local $size i32)
    (global.set $gap (i32.const @LEAST_GAP_SAMPLES))
    (local.set $part (local.get $first))
    (loop $beginning
      (call $begin (local.get $part))
      (br_if $beginning (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))
    (block $alone
      (loop $together
        (br_if $alone (i32.eqz (i32.load offset=@KERNEL.mostLanes (global.get $kernel))))
        (br_if $alone (i32.atomic.load (i32.const @CONTROL.hasFault)))
        (br_if $alone (i32.lt_u (local.tee $size (call $listWaiting (local.get $first) (local.get $end))) (i32.const 2)))
        (call $runTogether (local.get $size))
        (br $together)))
    (local.set $part (local.get $first))
    (loop $finishing
      (call $finish (local.get $part))
      (br_if $finishing (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))))
