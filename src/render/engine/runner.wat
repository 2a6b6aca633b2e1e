;; Does jobs: has their instances computed, and copies and mixes their parts. A name after an `@` is a constant of
;; jobs.ts, which describes the rows.
;; A fault or a pause is a JavaScript exception, which passes through this code. All progress is kept in the rows,
;; so `runJobs` can be called again and goes on where it was.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "env" "scratch" (global $scratch i32))
  (import "heap" "freeAll" (func $freeAll (param i32)))
  (import "heap" "saveState" (func $saveState (param i32 i32 i32)))
  (import "queue" "take" (func $take (param i32) (result i32)))
  (import "queue" "finish" (func $finish (param i32)))
  (import "sums" "mix" (func $mix (param i32 i32 i32 i32)))
  (import "sums" "settle" (func $settle))
  (import "sums" "clearUpTo" (func $clearUpTo (param i32 i32)))
  (import "mixing" "narrow" (func $narrow (param i32 i32 i32) (result i32)))
  (import "voices" "runBatch" (func $runBatch (param i32 i32)))
  (import "host" "findOverflow" (func $findOverflow (param i32 i32)))
  (import "host" "poll" (func $poll))
  ;; The job that this thread has taken, or 0.
  (global $job (mut i32) (i32.const 0))
  ;; How many pairs of buffers hold instances' samples that may still be waiting to be added.
  (global $buffersHeld (mut i32) (i32.const 0))

  (func $bytes (param $samples i32) (result i32)
    (i32.shl (local.get $samples) (i32.const 3)))

  (func $copyUnlessNowhere (param $to i32) (param $from i32) (param $count i32)
    (if (local.get $to) (then (memory.copy (local.get $to) (local.get $from) (call $bytes (local.get $count))))))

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
        (call $settle)
        (local.set $row (i32.load offset=@PART.sum (local.get $part)))
        (return (call $clearUpTo (local.get $row) (i32.load offset=@SUM.count (local.get $row))))))
    (if (i32.eq (i32.load offset=@PART.kind (local.get $part)) (i32.const @PART_KIND.saveState))
      (then (return (call $saveState (local.get $left) (i32.load offset=@PART.count (local.get $part)) (i32.load offset=@PART.copyLeft (local.get $part))))))
    (if (i32.eq (i32.load offset=@PART.kind (local.get $part)) (i32.const @PART_KIND.narrow))
      (then
        (call $narrowUnlessNowhere (local.get $part) (i32.load offset=@PART.copyLeft (local.get $part)) (local.get $left))
        (return (call $narrowUnlessNowhere (local.get $part) (i32.load offset=@PART.copyRight (local.get $part)) (local.get $right)))))
    (if (i32.load offset=@PART.record (local.get $part))
      (then
        (local.set $left (i32.load offset=@PART.buffer (local.get $part)))
        (local.set $right (i32.add (local.get $left)
          (i32.mul (i32.load offset=@KERNEL.isStereo (i32.load offset=@PART.kernel (local.get $part))) (i32.const @BUFFER_BYTES))))
        (global.set $buffersHeld (i32.add (global.get $buffersHeld) (i32.const 1)))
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
    (local.set $buffer (i32.add (i32.add (global.get $scratch) (i32.const @SCRATCH.firstBuffer))
      (i32.mul (i32.shl (global.get $buffersHeld) (i32.const 1)) (i32.const @BUFFER_BYTES))))
    (loop $parts
      (if (i32.load offset=@PART.record (local.get $part))
        (then
          (i32.store offset=@PART.buffer (local.get $part) (local.get $buffer))
          (local.set $buffer (i32.add (local.get $buffer) (i32.shl (i32.const @BUFFER_BYTES) (i32.const 1))))))
      (local.set $isLast (i32.load offset=@PART.endsBatch (local.get $part)))
      (local.set $part (i32.load offset=@PART.next (local.get $part)))
      (br_if $parts (i32.and (i32.eqz (local.get $isLast)) (i32.ne (local.get $part) (i32.const 0)))))
    (local.get $part))

  (func $freeBuffers
    (call $settle)
    (global.set $buffersHeld (i32.const 0)))

  (func $runJob
    (local $part i32) (local $end i32)
    (loop $batches
      (if (i32.eqz (local.tee $part (i32.load offset=@JOB.firstPart (global.get $job)))) (then (return (call $freeBuffers))))
      (call $poll)
      (local.set $end (call $prepareBatch (local.get $part)))
      (call $runBatch (local.get $part) (local.get $end))
      ;; Parts are mixed in their written order, however they were computed.
      (loop $parts
        (call $deliver (local.get $part))
        (br_if $parts (i32.ne (local.tee $part (i32.load offset=@PART.next (local.get $part))) (local.get $end))))
      (if (i32.ge_u (global.get $buffersHeld) (i32.const @TERMS_IN_PASS)) (then (call $freeBuffers)))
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
