;; The queue of jobs that all threads share. A name after an `@` is a constant of jobs.ts, which describes the rows.
;; Jobs stand in the order of planning: oldest chunk first, and each after those that it depends on. A thread takes
;; the first one that is ready, so the chunk that the caller waits for always has priority.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))

  (func $lock
    (loop $spin (br_if $spin (i32.atomic.rmw.xchg (i32.const @CONTROL.queueLock) (i32.const 1)))))

  (func $unlock
    (i32.atomic.store (i32.const @CONTROL.queueLock) (i32.const 0)))

  ;; Tells idle threads that a job may have become ready.
  (func $announce
    (drop (i32.atomic.rmw.add (i32.const @CONTROL.events) (i32.const 1)))
    (if (i32.atomic.load (i32.const @CONTROL.sleepers))
      (then (drop (memory.atomic.notify (i32.const @CONTROL.events) (i32.const -1))))))

  ;; Adds a chain of jobs, given the addresses of its first and its last.
  (func (export "append") (param $first i32) (param $last i32)
    (call $lock)
    (i32.store (i32.load (i32.const @CONTROL.lastLink)) (local.get $first))
    (i32.store (i32.const @CONTROL.lastLink) (i32.add (local.get $last) (i32.const @JOB.next)))
    (call $unlock)
    (call $announce))

  ;; After this, no thread looks at the rows of the first `count` chunks, so their memory can be used again.
  (func (export "retire") (param $count i32)
    (call $lock)
    (i32.store (i32.const @CONTROL.retiredChunks) (local.get $count))
    (call $unlock))

  ;; Drops the dependencies that are done from the front of a job's list, and gives whether that was all of them.
  (func $isReady (param $job i32) (result i32)
    (local $dependency i32)
    (loop $next
      (if (i32.eqz (local.tee $dependency (i32.load offset=@JOB.firstDependency (local.get $job)))) (then (return (i32.const 1))))
      (if (i32.ge_u (i32.load offset=@DEPENDENCY.chunk (local.get $dependency)) (i32.load (i32.const @CONTROL.retiredChunks)))
        (then (if (i32.eqz (i32.atomic.load offset=@JOB.isDone (i32.load offset=@DEPENDENCY.job (local.get $dependency))))
          (then (return (i32.const 0))))))
      (i32.store offset=@JOB.firstDependency (local.get $job) (i32.load offset=@DEPENDENCY.next (local.get $dependency)))
      (br $next))
    (unreachable))

  ;; The address of the link to the first ready job from this link on, or 0.
  (func $findReady (param $link i32) (result i32)
    (local $job i32) (local $scanned i32)
    (loop $jobs
      (if (local.tee $job (i32.load (local.get $link)))
        (then
          (if (call $isReady (local.get $job)) (then (return (local.get $link))))
          (local.set $link (i32.add (local.get $job) (i32.const @JOB.next)))
          (br_if $jobs (i32.lt_u (local.tee $scanned (i32.add (local.get $scanned) (i32.const 1))) (i32.const @MOST_JOBS_SCANNED))))))
    (i32.const 0))

  ;; Takes the first ready job out of the queue. Gives 0 if there is none.
  ;; A worker with a choice leaves a chunk's last job to the main thread, which is about to read that sound. Else the main
  ;; thread would take the next turn of the DSP that the worker has just run, and their caches would trade its state.
  (func (export "take") (param $isWorker i32) (result i32)
    (local $link i32) (local $job i32) (local $later i32)
    (call $lock)
    (if (local.tee $link (call $findReady (i32.const @CONTROL.firstJob)))
      (then
        (local.set $job (i32.load (local.get $link)))
        (if (i32.and (local.get $isWorker) (i32.eq (i32.atomic.load (i32.load offset=@JOB.unfinished (local.get $job))) (i32.const 1)))
          (then
            (if (local.tee $later (call $findReady (i32.add (local.get $job) (i32.const @JOB.next))))
              (then (local.set $job (i32.load (local.tee $link (local.get $later))))))))
        (i32.store (local.get $link) (i32.load offset=@JOB.next (local.get $job)))
        (if (i32.eqz (i32.load (local.get $link))) (then (i32.store (i32.const @CONTROL.lastLink) (local.get $link))))))
    (call $unlock)
    (local.get $job))

  ;; The count goes down last: when it reaches 0, the chunk's memory may be used again at any moment.
  (func (export "finish") (param $job i32)
    (i32.atomic.store offset=@JOB.isDone (local.get $job) (i32.const 1))
    (drop (i32.atomic.rmw.sub (i32.load offset=@JOB.unfinished (local.get $job)) (i32.const 1)))
    (call $announce))

  ;; Looks up to `looks` times for the count of events to move on from `seen`, and gives whether it did.
  (func (export "watch") (param $seen i32) (param $looks i32) (result i32)
    (loop $again
      (if (i32.ne (i32.atomic.load (i32.const @CONTROL.events)) (local.get $seen)) (then (return (i32.const 1))))
      (br_if $again (local.tee $looks (i32.sub (local.get $looks) (i32.const 1)))))
    (i32.const 0)))
