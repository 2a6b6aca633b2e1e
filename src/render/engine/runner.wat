;; Does jobs: has their instances computed, and copies and mixes their parts. A name after an `@` is a constant of
;; jobs.ts, which describes the rows.
;; A fault or a pause is a JavaScript exception, which passes through this code. All progress is kept in the rows,
;; so `runJobs` can be called again and goes on where it was.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "env" "scratch" (global $scratch i32))
  (import "heap" "freeAll" (func $freeAll (param i32)))
  (import "queue" "take" (func $take (param i32) (result i32)))
  (import "queue" "finish" (func $finish (param i32)))
  (import "mixing" "add" (func $add (param i32 i32 i32 f64)))
  (import "mixing" "addAlong" (func $addAlong (param i32 i32 i32 f64 i32)))
  (import "mixing" "set" (func $set (param i32 i32 i32 f64)))
  (import "mixing" "mean" (func $mean (param i32 i32 i32 i32)))
  (import "mixing" "narrow" (func $narrow (param i32 i32 i32) (result i32)))
  (import "voices" "runBatch" (func $runBatch (param i32 i32)))
  (import "host" "findOverflow" (func $findOverflow (param i32 i32)))
  (import "host" "poll" (func $poll))
  ;; The job that this thread has taken, or 0.
  (global $job (mut i32) (i32.const 0))

  (func $bytes (param $samples i32) (result i32)
    (i32.shl (local.get $samples) (i32.const 3)))

  (func $least (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_s (local.get $a) (local.get $b))))

  (func $copyUnlessNowhere (param $to i32) (param $from i32) (param $count i32)
    (if (local.get $to) (then (memory.copy (local.get $to) (local.get $from) (call $bytes (local.get $count))))))

  ;; Writes silence into a sum, from what it holds so far up to sample `end`.
  (func $clearUpTo (param $sum i32) (param $end i32)
    (local $at i32) (local $missing i32)
    (local.set $at (call $bytes (i32.load offset=@SUM.written (local.get $sum))))
    (local.set $missing (i32.sub (call $bytes (local.get $end)) (local.get $at)))
    (if (i32.le_s (local.get $missing) (i32.const 0)) (then (return)))
    (memory.fill (i32.add (i32.load offset=@SUM.left (local.get $sum)) (local.get $at)) (i32.const 0) (local.get $missing))
    (if (i32.load offset=@SUM.right (local.get $sum))
      (then (memory.fill (i32.add (i32.load offset=@SUM.right (local.get $sum)) (local.get $at)) (i32.const 0) (local.get $missing))))
    (i32.store offset=@SUM.written (local.get $sum) (local.get $end)))

  ;; Mixes `count` samples into one of a sum's buffers, from its sample `at` on. The first `held` of those hold
  ;; something, and are added to. The others are written, which spares clearing them.
  (func $mixChannel (param $buffer i32) (param $at i32) (param $held i32) (param $from i32) (param $count i32) (param $gain f64) (param $curve i32)
    (if (i32.eqz (local.get $buffer)) (then (return)))
    (local.set $buffer (i32.add (local.get $buffer) (call $bytes (local.get $at))))
    (if (local.get $curve)
      (then (return (call $addAlong (local.get $buffer) (local.get $from) (local.get $count) (local.get $gain)
        (i32.add (local.get $curve) (call $bytes (local.get $at)))))))
    (call $add (local.get $buffer) (local.get $from) (local.get $held) (local.get $gain))
    (if (i32.lt_s (local.get $held) (local.get $count))
      (then (call $set
        (i32.add (local.get $buffer) (call $bytes (local.get $held)))
        (i32.add (local.get $from) (call $bytes (local.get $held)))
        (i32.sub (local.get $count) (local.get $held)) (local.get $gain)))))

  ;; Mixes a part's samples, which lie at `left` and `right`, into the sum that `row` names.
  (func $mix (param $row i32) (param $part i32) (param $left i32) (param $right i32)
    (local $sum i32) (local $count i32) (local $at i32) (local $skipped i32) (local $end i32) (local $held i32)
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
    (if (i32.and (i32.eqz (i32.load offset=@SUM.right (local.get $sum))) (i32.ne (local.get $left) (local.get $right)))
      (then
        (call $mean (i32.add (global.get $scratch) (i32.const @SCRATCH.mean)) (local.get $left) (local.get $right) (local.get $count))
        (local.set $left (i32.add (global.get $scratch) (i32.const @SCRATCH.mean)))))
    ;; A part with curves is only ever added.
    (call $clearUpTo (local.get $sum) (select (local.get $end) (local.get $at)
      (i32.or (i32.load offset=@PART.curveLeft (local.get $row)) (i32.load offset=@PART.curveRight (local.get $row)))))
    (local.set $held (call $least (local.get $count) (i32.sub (i32.load offset=@SUM.written (local.get $sum)) (local.get $at))))
    (call $mixChannel (i32.load offset=@SUM.left (local.get $sum)) (local.get $at) (local.get $held) (local.get $left) (local.get $count)
      (f64.load offset=@PART.gainLeft (local.get $row)) (i32.load offset=@PART.curveLeft (local.get $row)))
    (call $mixChannel (i32.load offset=@SUM.right (local.get $sum)) (local.get $at) (local.get $held) (local.get $right) (local.get $count)
      (f64.load offset=@PART.gainRight (local.get $row)) (i32.load offset=@PART.curveRight (local.get $row)))
    (if (i32.gt_s (local.get $end) (i32.load offset=@SUM.written (local.get $sum)))
      (then (i32.store offset=@SUM.written (local.get $sum) (local.get $end)))))

  (func $narrowUnlessNowhere (param $part i32) (param $to i32) (param $from i32)
    (if (i32.eqz (local.get $to)) (then (return)))
    (if (call $narrow (local.get $to) (local.get $from) (i32.load offset=@PART.count (local.get $part)))
      (then (call $findOverflow (local.get $part) (local.get $from)))))

  ;; Does all of a part but compute it.
  (func $deliver (param $part i32)
    (local $left i32) (local $right i32) (local $row i32)
    (local.set $left (i32.load offset=@PART.sourceLeft (local.get $part)))
    (local.set $right (i32.load offset=@PART.sourceRight (local.get $part)))
    (if (i32.eq (i32.load offset=@PART.kind (local.get $part)) (i32.const @PART_KIND.finish))
      (then
        (local.set $row (i32.load offset=@PART.sum (local.get $part)))
        (return (call $clearUpTo (local.get $row) (i32.load offset=@SUM.count (local.get $row))))))
    (if (i32.eq (i32.load offset=@PART.kind (local.get $part)) (i32.const @PART_KIND.narrow))
      (then
        (call $narrowUnlessNowhere (local.get $part) (i32.load offset=@PART.copyLeft (local.get $part)) (local.get $left))
        (return (call $narrowUnlessNowhere (local.get $part) (i32.load offset=@PART.copyRight (local.get $part)) (local.get $right)))))
    (if (i32.load offset=@PART.record (local.get $part))
      (then
        (local.set $left (i32.load offset=@PART.buffer (local.get $part)))
        (local.set $right (i32.add (local.get $left)
          (i32.mul (i32.load offset=@KERNEL.isStereo (i32.load offset=@PART.kernel (local.get $part))) (i32.const @BUFFER_BYTES))))
        (if (i32.load offset=@PART.endsInstance (local.get $part))
          (then (call $freeAll (i32.load offset=@PART.record (local.get $part)))))))
    (call $copyUnlessNowhere (i32.load offset=@PART.copyLeft (local.get $part)) (local.get $left) (i32.load offset=@PART.count (local.get $part)))
    (call $copyUnlessNowhere (i32.load offset=@PART.copyRight (local.get $part)) (local.get $right) (i32.load offset=@PART.count (local.get $part)))
    (local.set $row (local.get $part))
    (loop $sends
      (call $mix (local.get $row) (local.get $part) (local.get $left) (local.get $right))
      (br_if $sends (local.tee $row (i32.load offset=@PART.nextSend (local.get $row))))))

  ;; Gives each instance of a batch its buffers. The result is the first part of the next batch.
  (func $prepareBatch (param $part i32) (result i32)
    (local $buffer i32) (local $isLast i32)
    (local.set $buffer (i32.add (global.get $scratch) (i32.const @SCRATCH.firstBuffer)))
    (loop $parts
      (if (i32.load offset=@PART.record (local.get $part))
        (then
          (i32.store offset=@PART.buffer (local.get $part) (local.get $buffer))
          (local.set $buffer (i32.add (local.get $buffer) (i32.shl (i32.const @BUFFER_BYTES) (i32.const 1))))))
      (local.set $isLast (i32.load offset=@PART.endsBatch (local.get $part)))
      (local.set $part (i32.load offset=@PART.next (local.get $part)))
      (br_if $parts (i32.and (i32.eqz (local.get $isLast)) (i32.ne (local.get $part) (i32.const 0)))))
    (local.get $part))

  (func $addTo (param $at i32) (param $amount i32)
    (i32.store (local.get $at) (i32.add (i32.load (local.get $at)) (local.get $amount))))

  (func $moveUnlessNowhere (param $at i32) (param $samples i32)
    (if (i32.load (local.get $at)) (then (call $addTo (local.get $at) (call $bytes (local.get $samples))))))

  ;; Whether a part is an instance with no state and no input, which costs little more than its mixing.
  ;; A slow kernel may pause, which `$runInTiles` could not go on from.
  (func $suitsTiles (param $part i32) (result i32)
    (local $kernel i32)
    (if (i32.eqz (local.tee $kernel (i32.load offset=@PART.kernel (local.get $part)))) (then (return (i32.const 0))))
    (i32.and
      (i32.and (i32.load offset=@PART.endsBatch (local.get $part)) (i32.eqz (i32.load offset=@PART.sourceLeft (local.get $part))))
      (i32.and (i32.load offset=@KERNEL.goesAcrossTime (local.get $kernel)) (i32.eqz (i32.load offset=@KERNEL.mayBeSlow (local.get $kernel))))))

  ;; Does such a part a tile at a time, each delivered while it is still in the CPU's nearest cache.
  ;; It leaves the part as its last tile, not yet computed.
  (func $runInTiles (param $part i32) (param $end i32)
    (local $tile i32) (local $rest i32) (local $endsInstance i32)
    (local.set $endsInstance (i32.load offset=@PART.endsInstance (local.get $part)))
    (loop $tiles
      (local.set $tile (i32.sub (i32.const @TILE_SAMPLES) (i32.rem_u (i32.load offset=@PART.lifetime (local.get $part)) (i32.const @TILE_SAMPLES))))
      (local.set $rest (i32.sub (i32.load offset=@PART.count (local.get $part)) (local.get $tile)))
      (if (i32.le_s (local.get $rest) (i32.const 0)) (then (return)))
      (i32.store offset=@PART.count (local.get $part) (local.get $tile))
      (i32.store offset=@PART.endsInstance (local.get $part) (i32.const 0))
      (call $runBatch (local.get $part) (local.get $end))
      ;; A fault has shortened it.
      (if (i32.lt_s (i32.load offset=@PART.count (local.get $part)) (local.get $tile)) (then (return)))
      (call $deliver (local.get $part))
      (call $addTo (i32.add (local.get $part) (i32.const @PART.from)) (local.get $tile))
      (call $addTo (i32.add (local.get $part) (i32.const @PART.lifetime)) (local.get $tile))
      (call $moveUnlessNowhere (i32.add (local.get $part) (i32.const @PART.copyLeft)) (local.get $tile))
      (call $moveUnlessNowhere (i32.add (local.get $part) (i32.const @PART.copyRight)) (local.get $tile))
      (i32.store offset=@PART.count (local.get $part) (local.get $rest))
      (i32.store offset=@PART.done (local.get $part) (i32.const 0))
      (i32.store offset=@PART.endsInstance (local.get $part) (local.get $endsInstance))
      (br $tiles)))

  (func $runJob
    (local $part i32) (local $end i32)
    (loop $batches
      (if (i32.eqz (local.tee $part (i32.load offset=@JOB.firstPart (global.get $job)))) (then (return)))
      (call $poll)
      (local.set $end (call $prepareBatch (local.get $part)))
      (if (call $suitsTiles (local.get $part)) (then (call $runInTiles (local.get $part) (local.get $end))))
      (call $runBatch (local.get $part) (local.get $end))
      ;; Parts are mixed in their written order, however they were computed.
      (loop $parts
        (call $deliver (local.get $part))
        (br_if $parts (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))
      (i32.store offset=@JOB.firstPart (global.get $job) (local.get $end))
      (br $batches)))

  ;; Returns when no job is ready, or, if `unfinished` is the address of a chunk's count, when that is 0.
  (func (export "runJobs") (param $unfinished i32)
    (loop $jobs
      (if (global.get $job)
        (then
          (call $runJob)
          (call $finish (global.get $job))
          (global.set $job (i32.const 0))))
      (if (local.get $unfinished) (then (if (i32.eqz (i32.atomic.load (local.get $unfinished))) (then (return)))))
      (global.set $job (call $take (i32.eqz (local.get $unfinished))))
      (br_if $jobs (global.get $job)))))
