;; Makes the records of instances, and the parts of a cluster's notes. The planner calls this for every note, and its
;; JavaScript would take ten times as long. A name after an `@` is a constant of jobs.ts or of compile/layout.ts.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "host" "allocate" (func $allocate (param i32) (result i32)))

  (func $headOf (param $record i32) (result i32)
    (i32.sub (local.get $record) (i32.const @HEAD_BYTES)))

  ;; Takes a record from a kernel's pool. It is a copy of `previous`, whose cluster it joins, or if that is 0, zeros.
  (func (export "add") (param $pool i32) (param $previous i32) (param $start i32) (param $end i32)
    (param $length f64) (param $tempo f64) (param $pitch f64) (param $velocity f64) (result i32)
    (local $record i32) (local $head i32) (local $bytes i32)
    (local.set $bytes (i32.load offset=@POOL.recordBytes (local.get $pool)))
    (if (local.tee $record (i32.load offset=@POOL.firstSpare (local.get $pool)))
      (then (i32.store offset=@POOL.firstSpare (local.get $pool) (i32.load offset=@HEAD.next (call $headOf (local.get $record)))))
      (else (local.set $record (i32.add (call $allocate (i32.add (local.get $bytes) (i32.const @HEAD_BYTES))) (i32.const @HEAD_BYTES)))))
    (if (local.get $previous)
      (then
        (memory.copy (local.get $record) (local.get $previous) (local.get $bytes))
        (i32.store offset=@HEAD.next (call $headOf (local.get $previous)) (local.get $record)))
      (else (memory.fill (local.get $record) (i32.const 0) (local.get $bytes))))
    (i32.store offset=@HEAD.next (local.tee $head (call $headOf (local.get $record))) (i32.const 0))
    (i32.store offset=@HEAD.pool (local.get $head) (local.get $pool))
    (i32.store offset=@HEAD.start (local.get $head) (local.get $start))
    (i32.store offset=@HEAD.end (local.get $head) (local.get $end))
    (f64.store offset=@FIELD.length (local.get $record) (local.get $length))
    (f64.store offset=@FIELD.tempo (local.get $record) (local.get $tempo))
    (f64.store offset=@FIELD.pitch (local.get $record) (local.get $pitch))
    (f64.store offset=@FIELD.velocity (local.get $record) (local.get $velocity))
    (local.get $record))

  ;; Gives a cluster's records back to their pool.
  (func (export "release") (param $first i32)
    (local $head i32) (local $next i32) (local $pool i32)
    (local.set $next (local.get $first))
    (loop $records
      (br_if $records (local.tee $next (i32.load offset=@HEAD.next (local.tee $head (call $headOf (local.get $next)))))))
    (local.set $pool (i32.load offset=@HEAD.pool (local.get $head)))
    (i32.store offset=@HEAD.next (local.get $head) (i32.load offset=@POOL.firstSpare (local.get $pool)))
    (i32.store offset=@POOL.firstSpare (local.get $pool) (local.get $first)))

  ;; `part` has been planned as if its cluster were one note, and has room after it. Makes it a part for each note that
  ;; sounds in its time, and gives how many. `batched` instances are in the batch so far, which is full at `batchSize`.
  (func (export "spread") (param $part i32) (param $batched i32) (param $batchSize i32) (result i32)
    (local $record i32) (local $head i32) (local $from i32) (local $to i32) (local $start i32) (local $end i32)
    (local $first i32) (local $count i32) (local $next i32)
    (local.set $record (i32.load offset=@PART.record (local.get $part)))
    (local.set $from (i32.load offset=@PART.from (local.get $part)))
    (local.set $to (i32.add (local.get $from) (i32.load offset=@PART.count (local.get $part))))
    (loop $notes
      (local.set $start (i32.load offset=@HEAD.start (local.tee $head (call $headOf (local.get $record)))))
      (local.set $end (i32.load offset=@HEAD.end (local.get $head)))
      (if (i32.gt_s (local.get $end) (local.get $from))
        (then
          (if (local.get $count)
            (then
              (memory.copy (local.tee $next (i32.add (local.get $part) (i32.const @PART_BYTES))) (local.get $part) (i32.const @PART_BYTES))
              (i32.store offset=@PART.next (local.get $part) (local.get $next))
              (i32.store offset=@PART.order (local.get $next) (i32.add (i32.load offset=@PART.order (local.get $part)) (i32.const 1)))
              (local.set $part (local.get $next))))
          (local.set $count (i32.add (local.get $count) (i32.const 1)))
          (local.set $first (select (local.get $start) (local.get $from) (i32.gt_s (local.get $start) (local.get $from))))
          (i32.store offset=@PART.record (local.get $part) (local.get $record))
          (i32.store offset=@PART.from (local.get $part) (local.get $first))
          (i32.store offset=@PART.count (local.get $part)
            (i32.sub (select (local.get $end) (local.get $to) (i32.lt_s (local.get $end) (local.get $to))) (local.get $first)))
          (i32.store offset=@PART.lifetime (local.get $part) (i32.sub (local.get $first) (local.get $start)))
          (i32.store offset=@PART.endsInstance (local.get $part) (i32.le_s (local.get $end) (local.get $to)))
          (i32.store offset=@PART.endsBatch (local.get $part)
            (i32.eqz (i32.rem_u (i32.add (local.get $batched) (local.get $count)) (local.get $batchSize))))))
      (br_if $notes (local.tee $record (i32.load offset=@HEAD.next (local.get $head)))))
    (local.get $count)))
