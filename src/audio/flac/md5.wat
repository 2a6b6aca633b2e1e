;; The inner loop of MD5 (RFC 1321). Memory starts with the state's four words; md5.ts writes a table of the 64 steps.
(module
  (import "host" "memory" (memory 1))

  (global $STEPS i32 (i32.const 16))
  ;; A step is three words: its constant, the offset of its word in the block, and its rotation.
  (global $STEP_BYTES i32 (i32.const 12))
  (global $ROUND_BYTES i32 (i32.const 192))

  ;; Takes in the blocks of 64 bytes from `at` up to `end`; there is at least one.
  ;; Each round's function of b, c and d is written so that b, which is known last, has the least left to do.
  (func (export "absorb") (param $at i32) (param $end i32)
    (local $a i32) (local $b i32) (local $c i32) (local $d i32) (local $sum i32)
    (local $step i32) (local $second i32) (local $third i32) (local $fourth i32) (local $stepsEnd i32)
    (local.set $second (i32.add (global.get $STEPS) (global.get $ROUND_BYTES)))
    (local.set $third (i32.add (local.get $second) (global.get $ROUND_BYTES)))
    (local.set $fourth (i32.add (local.get $third) (global.get $ROUND_BYTES)))
    (local.set $stepsEnd (i32.add (local.get $fourth) (global.get $ROUND_BYTES)))
    (loop $nextBlock
      (local.set $a (i32.load (i32.const 0)))
      (local.set $b (i32.load (i32.const 4)))
      (local.set $c (i32.load (i32.const 8)))
      (local.set $d (i32.load (i32.const 12)))
      (local.set $step (global.get $STEPS))
      (loop $nextStep
        (local.set $sum
          (i32.add (i32.add (local.get $a) (i32.load (local.get $step)))
            (i32.load (i32.add (local.get $at) (i32.load offset=4 (local.get $step))))))
        (local.set $sum
          (i32.add (local.get $sum)
            (if (result i32) (i32.lt_u (local.get $step) (local.get $third))
              (then
                (if (result i32) (i32.lt_u (local.get $step) (local.get $second))
                  (then (i32.xor (local.get $d) (i32.and (local.get $b) (i32.xor (local.get $c) (local.get $d)))))
                  (else
                    (i32.or (i32.and (local.get $b) (local.get $d))
                      (i32.and (local.get $c) (i32.xor (local.get $d) (i32.const -1)))))))
              (else
                (if (result i32) (i32.lt_u (local.get $step) (local.get $fourth))
                  (then (i32.xor (local.get $b) (i32.xor (local.get $c) (local.get $d))))
                  (else (i32.xor (local.get $c) (i32.or (local.get $b) (i32.xor (local.get $d) (i32.const -1))))))))))
        (local.set $a (local.get $d))
        (local.set $d (local.get $c))
        (local.set $c (local.get $b))
        (local.set $b (i32.add (local.get $b) (i32.rotl (local.get $sum) (i32.load offset=8 (local.get $step)))))
        (br_if $nextStep
          (i32.lt_u (local.tee $step (i32.add (local.get $step) (global.get $STEP_BYTES))) (local.get $stepsEnd))))
      (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (local.get $a)))
      (i32.store (i32.const 4) (i32.add (i32.load (i32.const 4)) (local.get $b)))
      (i32.store (i32.const 8) (i32.add (i32.load (i32.const 8)) (local.get $c)))
      (i32.store (i32.const 12) (i32.add (i32.load (i32.const 12)) (local.get $d)))
      (br_if $nextBlock (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))))
