;; Takes jobs from the shared queue, has their instances computed, and mixes their parts. jobs.ts describes the rows.
;; A fault throws through this code. All progress is kept in the rows, so `runJobs` can be called again and goes on.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "env" "scratch" (global $scratch i32))
  (import "heap" "freeAll" (func $freeAll (param i32)))
  (import "mixing" "add" (func $add (param i32 i32 i32 f64)))
  (import "mixing" "set" (func $set (param i32 i32 i32 f64)))
  (import "mixing" "narrow" (func $narrow (param i32 i32 i32) (result i32)))
  (import "voices" "runBatch" (func $runBatch (param i32 i32)))
  (import "host" "findOverflow" (func $findOverflow (param i32 i32)))
  (global $job (mut i32) (i32.const 0))

  (func $bytes (param $samples i32) (result i32)
    (i32.shl (local.get $samples) (i32.const 3)))

  (func $least (param $a i32) (param $b i32) (result i32)
    (select (local.get $a) (local.get $b) (i32.lt_s (local.get $a) (local.get $b))))

  (func $copyUnlessNowhere (param $to i32) (param $from i32) (param $count i32)
    (if (local.get $to) (then (memory.copy (local.get $to) (local.get $from) (call $bytes (local.get $count))))))

  (func $clearUpTo (param $end i32)
    (local $at i32) (local $missing i32)
    (local.set $at (call $bytes (i32.load offset=@JOB.written (global.get $job))))
    (local.set $missing (i32.sub (call $bytes (local.get $end)) (local.get $at)))
    (if (i32.le_s (local.get $missing) (i32.const 0)) (then (return)))
    (memory.fill (i32.add (i32.load offset=@JOB.left (global.get $job)) (local.get $at)) (i32.const 0) (local.get $missing))
    (if (i32.load offset=@JOB.right (global.get $job))
      (then (memory.fill (i32.add (i32.load offset=@JOB.right (global.get $job)) (local.get $at)) (i32.const 0) (local.get $missing))))
    (i32.store offset=@JOB.written (global.get $job) (local.get $end)))

  ;; Adds where the job's buffer holds something, and writes beyond that.
  (func $mixChannel (param $buffer i32) (param $at i32) (param $from i32) (param $count i32) (param $gain f64)
    (local $added i32)
    (if (i32.eqz (local.get $buffer)) (then (return)))
    (local.set $buffer (i32.add (local.get $buffer) (call $bytes (local.get $at))))
    (local.set $added (call $least (local.get $count) (i32.sub (i32.load offset=@JOB.written (global.get $job)) (local.get $at))))
    (call $add (local.get $buffer) (local.get $from) (local.get $added) (local.get $gain))
    (if (i32.lt_s (local.get $added) (local.get $count))
      (then (call $set
        (i32.add (local.get $buffer) (call $bytes (local.get $added)))
        (i32.add (local.get $from) (call $bytes (local.get $added)))
        (i32.sub (local.get $count) (local.get $added)) (local.get $gain)))))

  (func $deliver (param $part i32)
    (local $left i32) (local $right i32) (local $count i32) (local $at i32) (local $skipped i32)
    (local.set $count (i32.load offset=@PART.count (local.get $part)))
    (local.set $left (i32.load offset=@PART.sourceLeft (local.get $part)))
    (local.set $right (i32.load offset=@PART.sourceRight (local.get $part)))
    (if (i32.load offset=@PART.record (local.get $part))
      (then
        (local.set $left (i32.load offset=@PART.buffer (local.get $part)))
        (local.set $right (i32.add (local.get $left)
          (i32.mul (i32.load offset=@KERNEL.isStereo (i32.load offset=@PART.kernel (local.get $part))) (i32.const @BUFFER_BYTES))))
        (if (i32.load offset=@PART.endsInstance (local.get $part))
          (then (call $freeAll (i32.load offset=@PART.record (local.get $part)))))))
    (call $copyUnlessNowhere (i32.load offset=@PART.copyLeft (local.get $part)) (local.get $left) (local.get $count))
    (call $copyUnlessNowhere (i32.load offset=@PART.copyRight (local.get $part)) (local.get $right) (local.get $count))
    (if (i32.eqz (i32.load offset=@PART.isMixed (local.get $part))) (then (return)))

    ;; Only what lies within the job is mixed.
    (local.set $at (i32.sub (i32.load offset=@PART.from (local.get $part)) (i32.load offset=@JOB.from (global.get $job))))
    (local.set $skipped (i32.sub (i32.const 0) (call $least (local.get $at) (i32.const 0))))
    (local.set $at (i32.add (local.get $at) (local.get $skipped)))
    (local.set $count (call $least
      (i32.sub (local.get $count) (local.get $skipped))
      (i32.sub (i32.load offset=@JOB.count (global.get $job)) (local.get $at))))
    (if (i32.le_s (local.get $count) (i32.const 0)) (then (return)))
    (call $clearUpTo (local.get $at))
    (call $mixChannel (i32.load offset=@JOB.left (global.get $job)) (local.get $at)
      (i32.add (local.get $left) (call $bytes (local.get $skipped))) (local.get $count) (f64.load offset=@PART.gainLeft (local.get $part)))
    (call $mixChannel (i32.load offset=@JOB.right (global.get $job)) (local.get $at)
      (i32.add (local.get $right) (call $bytes (local.get $skipped))) (local.get $count) (f64.load offset=@PART.gainRight (local.get $part)))
    (local.set $at (i32.add (local.get $at) (local.get $count)))
    (if (i32.gt_s (local.get $at) (i32.load offset=@JOB.written (global.get $job)))
      (then (i32.store offset=@JOB.written (global.get $job) (local.get $at)))))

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

  ;; A note with no state costs little more than its mixing. It is done a piece at a time, each mixed while it is
  ;; still in the CPU's nearest cache. This leaves the last piece.
  (func $runInPieces (param $part i32) (param $end i32)
    (local $piece i32) (local $rest i32) (local $endsInstance i32)
    (local.set $endsInstance (i32.load offset=@PART.endsInstance (local.get $part)))
    (loop $pieces
      (local.set $piece (i32.sub (i32.const @PIECE_SAMPLES) (i32.rem_u (i32.load offset=@PART.lifetime (local.get $part)) (i32.const @PIECE_SAMPLES))))
      (local.set $rest (i32.sub (i32.load offset=@PART.count (local.get $part)) (local.get $piece)))
      (if (i32.le_s (local.get $rest) (i32.const 0)) (then (return)))
      (i32.store offset=@PART.count (local.get $part) (local.get $piece))
      (i32.store offset=@PART.endsInstance (local.get $part) (i32.const 0))
      (call $runBatch (local.get $part) (local.get $end))
      (if (i32.lt_s (i32.load offset=@PART.count (local.get $part)) (local.get $piece)) (then (return)))
      (call $deliver (local.get $part))
      (call $addTo (i32.add (local.get $part) (i32.const @PART.from)) (local.get $piece))
      (call $addTo (i32.add (local.get $part) (i32.const @PART.lifetime)) (local.get $piece))
      (call $moveUnlessNowhere (i32.add (local.get $part) (i32.const @PART.copyLeft)) (local.get $piece))
      (call $moveUnlessNowhere (i32.add (local.get $part) (i32.const @PART.copyRight)) (local.get $piece))
      (i32.store offset=@PART.count (local.get $part) (local.get $rest))
      (i32.store offset=@PART.done (local.get $part) (i32.const 0))
      (i32.store offset=@PART.endsInstance (local.get $part) (local.get $endsInstance))
      (br $pieces)))

  (func $passOn (param $to i32) (param $buffer i32)
    (if (i32.eqz (local.get $to)) (then (return)))
    (if (i32.load offset=@JOB.narrows (global.get $job))
      (then
        (if (call $narrow (local.get $to) (local.get $buffer) (i32.load offset=@JOB.count (global.get $job)))
          (then (call $findOverflow (global.get $job) (local.get $buffer)))))
      (else (call $copyUnlessNowhere (local.get $to) (local.get $buffer) (i32.load offset=@JOB.count (global.get $job))))))

  (func $runJob
    (local $part i32) (local $end i32)
    (loop $batches
      (if (local.tee $part (i32.load offset=@JOB.firstPart (global.get $job)))
        (then
          ;; A DSP hears the whole sum, silence included.
          (if (i32.eqz (i32.load offset=@PART.isMixed (local.get $part)))
            (then (call $clearUpTo (i32.load offset=@JOB.count (global.get $job)))))
          (local.set $end (call $prepareBatch (local.get $part)))
          (if (i32.and
                (i32.and (i32.load offset=@PART.isMixed (local.get $part)) (i32.load offset=@PART.endsBatch (local.get $part)))
                (i32.load offset=@KERNEL.goesAcrossTime (i32.load offset=@PART.kernel (local.get $part))))
            (then (call $runInPieces (local.get $part) (local.get $end))))
          (call $runBatch (local.get $part) (local.get $end))
          ;; Parts are mixed in their written order, however they were computed.
          (loop $parts
            (call $deliver (local.get $part))
            (br_if $parts (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))
          (i32.store offset=@JOB.firstPart (global.get $job) (local.get $end))
          (br $batches))))
    (call $clearUpTo (i32.load offset=@JOB.count (global.get $job)))
    (call $passOn (i32.load offset=@JOB.copyLeft (global.get $job)) (i32.load offset=@JOB.left (global.get $job)))
    (call $passOn (i32.load offset=@JOB.copyRight (global.get $job)) (i32.load offset=@JOB.right (global.get $job))))

  ;; Returns when every published job is taken.
  (func (export "runJobs")
    (local $number i32)
    (loop $jobs
      (if (global.get $job)
        (then
          (call $runJob)
          (global.set $job (i32.const 0))
          (drop (i32.atomic.rmw.add (i32.const @CONTROL.finished) (i32.const 1)))))
      (local.set $number (i32.atomic.load (i32.const @CONTROL.claimed)))
      (if (i32.eq (local.get $number) (i32.atomic.load (i32.const @CONTROL.published))) (then (return)))
      (if (i32.eq (local.get $number)
            (i32.atomic.rmw.cmpxchg (i32.const @CONTROL.claimed) (local.get $number) (i32.add (local.get $number) (i32.const 1))))
        (then (global.set $job (i32.load (i32.add (i32.load (i32.const @CONTROL.table))
          (i32.shl (i32.sub (local.get $number) (i32.load (i32.const @CONTROL.firstInTable))) (i32.const 2)))))))
      (br $jobs)))

  ;; Looks again and again until whether the counter at an address has caught up with the published jobs is as wanted.
  ;; Gives 0 if it runs out of looks first.
  (func (export "watch") (param $counter i32) (param $wanted i32) (param $looks i32) (result i32)
    (loop $again
      (if (i32.eq (local.get $wanted)
            (i32.eq (i32.atomic.load (local.get $counter)) (i32.atomic.load (i32.const @CONTROL.published))))
        (then (return (i32.const 1))))
      (br_if $again (local.tee $looks (i32.sub (local.get $looks) (i32.const 1)))))
    (i32.const 0)))
