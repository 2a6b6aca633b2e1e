;; The inner loop of MD5 (RFC 1321). Memory starts with the state's four words.
;; After them md5.ts writes two for each of the 64 steps: its constant, and the offset of its word in the block.
(module
  (import "host" "memory" (memory 1))

  ;; Takes in the blocks of 64 bytes from `at` up to `end`; there is at least one. A turn of a round's loop is four steps.
  (func (export "absorb") (param $at i32) (param $end i32)
    (local $a i32) (local $b i32) (local $c i32) (local $d i32) (local $step i32)
    (loop $nextBlock
      (local.set $a (i32.load (i32.const 0)))
      (local.set $b (i32.load (i32.const 4)))
      (local.set $c (i32.load (i32.const 8)))
      (local.set $d (i32.load (i32.const 12)))
      (local.set $step (i32.const 0))
      (loop $firstRound
        (local.set $a (i32.add (local.get $b) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $a) (i32.load offset=16 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=20 (local.get $step)))))
          (i32.xor (local.get $d) (i32.and (local.get $b) (i32.xor (local.get $c) (local.get $d))))) (i32.const 7))))
        (local.set $d (i32.add (local.get $a) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $d) (i32.load offset=24 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=28 (local.get $step)))))
          (i32.xor (local.get $c) (i32.and (local.get $a) (i32.xor (local.get $b) (local.get $c))))) (i32.const 12))))
        (local.set $c (i32.add (local.get $d) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $c) (i32.load offset=32 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=36 (local.get $step)))))
          (i32.xor (local.get $b) (i32.and (local.get $d) (i32.xor (local.get $a) (local.get $b))))) (i32.const 17))))
        (local.set $b (i32.add (local.get $c) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $b) (i32.load offset=40 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=44 (local.get $step)))))
          (i32.xor (local.get $a) (i32.and (local.get $c) (i32.xor (local.get $d) (local.get $a))))) (i32.const 22))))
        (br_if $firstRound (i32.lt_u (local.tee $step (i32.add (local.get $step) (i32.const 32))) (i32.const 128))))
      (loop $secondRound
        (local.set $a (i32.add (local.get $b) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $a) (i32.load offset=16 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=20 (local.get $step)))))
          (i32.xor (local.get $c) (i32.and (local.get $d) (i32.xor (local.get $b) (local.get $c))))) (i32.const 5))))
        (local.set $d (i32.add (local.get $a) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $d) (i32.load offset=24 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=28 (local.get $step)))))
          (i32.xor (local.get $b) (i32.and (local.get $c) (i32.xor (local.get $a) (local.get $b))))) (i32.const 9))))
        (local.set $c (i32.add (local.get $d) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $c) (i32.load offset=32 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=36 (local.get $step)))))
          (i32.xor (local.get $a) (i32.and (local.get $b) (i32.xor (local.get $d) (local.get $a))))) (i32.const 14))))
        (local.set $b (i32.add (local.get $c) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $b) (i32.load offset=40 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=44 (local.get $step)))))
          (i32.xor (local.get $d) (i32.and (local.get $a) (i32.xor (local.get $c) (local.get $d))))) (i32.const 20))))
        (br_if $secondRound (i32.lt_u (local.tee $step (i32.add (local.get $step) (i32.const 32))) (i32.const 256))))
      (loop $thirdRound
        (local.set $a (i32.add (local.get $b) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $a) (i32.load offset=16 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=20 (local.get $step)))))
          (i32.xor (local.get $b) (i32.xor (local.get $c) (local.get $d)))) (i32.const 4))))
        (local.set $d (i32.add (local.get $a) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $d) (i32.load offset=24 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=28 (local.get $step)))))
          (i32.xor (local.get $a) (i32.xor (local.get $b) (local.get $c)))) (i32.const 11))))
        (local.set $c (i32.add (local.get $d) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $c) (i32.load offset=32 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=36 (local.get $step)))))
          (i32.xor (local.get $d) (i32.xor (local.get $a) (local.get $b)))) (i32.const 16))))
        (local.set $b (i32.add (local.get $c) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $b) (i32.load offset=40 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=44 (local.get $step)))))
          (i32.xor (local.get $c) (i32.xor (local.get $d) (local.get $a)))) (i32.const 23))))
        (br_if $thirdRound (i32.lt_u (local.tee $step (i32.add (local.get $step) (i32.const 32))) (i32.const 384))))
      (loop $fourthRound
        (local.set $a (i32.add (local.get $b) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $a) (i32.load offset=16 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=20 (local.get $step)))))
          (i32.xor (local.get $c) (i32.or (local.get $b) (i32.xor (local.get $d) (i32.const -1))))) (i32.const 6))))
        (local.set $d (i32.add (local.get $a) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $d) (i32.load offset=24 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=28 (local.get $step)))))
          (i32.xor (local.get $b) (i32.or (local.get $a) (i32.xor (local.get $c) (i32.const -1))))) (i32.const 10))))
        (local.set $c (i32.add (local.get $d) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $c) (i32.load offset=32 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=36 (local.get $step)))))
          (i32.xor (local.get $a) (i32.or (local.get $d) (i32.xor (local.get $b) (i32.const -1))))) (i32.const 15))))
        (local.set $b (i32.add (local.get $c) (i32.rotl (i32.add
          (i32.add (i32.add (local.get $b) (i32.load offset=40 (local.get $step))) (i32.load (i32.add (local.get $at) (i32.load offset=44 (local.get $step)))))
          (i32.xor (local.get $d) (i32.or (local.get $c) (i32.xor (local.get $a) (i32.const -1))))) (i32.const 21))))
        (br_if $fourthRound (i32.lt_u (local.tee $step (i32.add (local.get $step) (i32.const 32))) (i32.const 512))))
      (i32.store (i32.const 0) (i32.add (i32.load (i32.const 0)) (local.get $a)))
      (i32.store (i32.const 4) (i32.add (i32.load (i32.const 4)) (local.get $b)))
      (i32.store (i32.const 8) (i32.add (i32.load (i32.const 8)) (local.get $c)))
      (i32.store (i32.const 12) (i32.add (i32.load (i32.const 12)) (local.get $d)))
      (br_if $nextBlock (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))))
