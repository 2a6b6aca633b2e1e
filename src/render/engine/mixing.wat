;; The loops over buffers of doubles. `to` and `from` are addresses, and `count` is in samples. A v128 holds two samples.
;; A name after an `@` is a constant of jobs.ts, which describes terms.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))

  ;; These five add to the samples from `to` up to `end`, which are a multiple of 8.
  (func $addOne (param $to i32) (param $end i32) (param $a i32) (param $aGain v128)
    (loop $eight
      (v128.store (local.get $to) (f64x2.add (v128.load (local.get $to))
        (f64x2.mul (v128.load (local.get $a)) (local.get $aGain))))
      (v128.store offset=16 (local.get $to) (f64x2.add (v128.load offset=16 (local.get $to))
        (f64x2.mul (v128.load offset=16 (local.get $a)) (local.get $aGain))))
      (v128.store offset=32 (local.get $to) (f64x2.add (v128.load offset=32 (local.get $to))
        (f64x2.mul (v128.load offset=32 (local.get $a)) (local.get $aGain))))
      (v128.store offset=48 (local.get $to) (f64x2.add (v128.load offset=48 (local.get $to))
        (f64x2.mul (v128.load offset=48 (local.get $a)) (local.get $aGain))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  (func $addTwo (param $to i32) (param $end i32) (param $a i32) (param $b i32) (param $aGain v128) (param $bGain v128)
    (loop $eight
      (v128.store (local.get $to) (f64x2.add (f64x2.add (v128.load (local.get $to))
        (f64x2.mul (v128.load (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load (local.get $b)) (local.get $bGain))))
      (v128.store offset=16 (local.get $to) (f64x2.add (f64x2.add (v128.load offset=16 (local.get $to))
        (f64x2.mul (v128.load offset=16 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=16 (local.get $b)) (local.get $bGain))))
      (v128.store offset=32 (local.get $to) (f64x2.add (f64x2.add (v128.load offset=32 (local.get $to))
        (f64x2.mul (v128.load offset=32 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=32 (local.get $b)) (local.get $bGain))))
      (v128.store offset=48 (local.get $to) (f64x2.add (f64x2.add (v128.load offset=48 (local.get $to))
        (f64x2.mul (v128.load offset=48 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=48 (local.get $b)) (local.get $bGain))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  (func $addFour (param $to i32) (param $end i32) (param $a i32) (param $b i32) (param $c i32) (param $d i32)
    (param $aGain v128) (param $bGain v128) (param $cGain v128) (param $dGain v128)
    (loop $eight
      (v128.store (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load (local.get $to))
        (f64x2.mul (v128.load (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load (local.get $b)) (local.get $bGain)))
        (f64x2.mul (v128.load (local.get $c)) (local.get $cGain)))
        (f64x2.mul (v128.load (local.get $d)) (local.get $dGain))))
      (v128.store offset=16 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=16 (local.get $to))
        (f64x2.mul (v128.load offset=16 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=16 (local.get $b)) (local.get $bGain)))
        (f64x2.mul (v128.load offset=16 (local.get $c)) (local.get $cGain)))
        (f64x2.mul (v128.load offset=16 (local.get $d)) (local.get $dGain))))
      (v128.store offset=32 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=32 (local.get $to))
        (f64x2.mul (v128.load offset=32 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=32 (local.get $b)) (local.get $bGain)))
        (f64x2.mul (v128.load offset=32 (local.get $c)) (local.get $cGain)))
        (f64x2.mul (v128.load offset=32 (local.get $d)) (local.get $dGain))))
      (v128.store offset=48 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=48 (local.get $to))
        (f64x2.mul (v128.load offset=48 (local.get $a)) (local.get $aGain)))
        (f64x2.mul (v128.load offset=48 (local.get $b)) (local.get $bGain)))
        (f64x2.mul (v128.load offset=48 (local.get $c)) (local.get $cGain)))
        (f64x2.mul (v128.load offset=48 (local.get $d)) (local.get $dGain))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (local.set $c (i32.add (local.get $c) (i32.const 64)))
      (local.set $d (i32.add (local.get $d) (i32.const 64)))
      (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  (func $addFourAsTheyAre (param $to i32) (param $end i32) (param $a i32) (param $b i32) (param $c i32) (param $d i32)
    (loop $eight
      (v128.store (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load (local.get $to))
        (v128.load (local.get $a))) (v128.load (local.get $b)))
        (v128.load (local.get $c))) (v128.load (local.get $d))))
      (v128.store offset=16 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=16 (local.get $to))
        (v128.load offset=16 (local.get $a))) (v128.load offset=16 (local.get $b)))
        (v128.load offset=16 (local.get $c))) (v128.load offset=16 (local.get $d))))
      (v128.store offset=32 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=32 (local.get $to))
        (v128.load offset=32 (local.get $a))) (v128.load offset=32 (local.get $b)))
        (v128.load offset=32 (local.get $c))) (v128.load offset=32 (local.get $d))))
      (v128.store offset=48 (local.get $to) (f64x2.add (f64x2.add (f64x2.add (f64x2.add (v128.load offset=48 (local.get $to))
        (v128.load offset=48 (local.get $a))) (v128.load offset=48 (local.get $b)))
        (v128.load offset=48 (local.get $c))) (v128.load offset=48 (local.get $d))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $b (i32.add (local.get $b) (i32.const 64)))
      (local.set $c (i32.add (local.get $c) (i32.const 64)))
      (local.set $d (i32.add (local.get $d) (i32.const 64)))
      (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  ;; Where the curve is steady, this is what `$addOne` gives for its product with the gain.
  (func $addAlong (param $to i32) (param $end i32) (param $a i32) (param $curve i32) (param $aGain v128)
    (loop $eight
      (v128.store (local.get $to) (f64x2.add (v128.load (local.get $to))
        (f64x2.mul (v128.load (local.get $a)) (f64x2.mul (local.get $aGain) (v128.load (local.get $curve))))))
      (v128.store offset=16 (local.get $to) (f64x2.add (v128.load offset=16 (local.get $to))
        (f64x2.mul (v128.load offset=16 (local.get $a)) (f64x2.mul (local.get $aGain) (v128.load offset=16 (local.get $curve))))))
      (v128.store offset=32 (local.get $to) (f64x2.add (v128.load offset=32 (local.get $to))
        (f64x2.mul (v128.load offset=32 (local.get $a)) (f64x2.mul (local.get $aGain) (v128.load offset=32 (local.get $curve))))))
      (v128.store offset=48 (local.get $to) (f64x2.add (v128.load offset=48 (local.get $to))
        (f64x2.mul (v128.load offset=48 (local.get $a)) (f64x2.mul (local.get $aGain) (v128.load offset=48 (local.get $curve))))))
      (local.set $a (i32.add (local.get $a) (i32.const 64)))
      (local.set $curve (i32.add (local.get $curve) (i32.const 64)))
      (br_if $eight (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 64))) (local.get $end)))))

  ;; For the few samples that the others leave.
  (func $addSingly (param $buffer i32) (param $at i32) (param $end i32) (param $term i32)
    (local $gain f64)
    (loop $samples
      (local.set $gain (f64.load offset=@TERM.gain (local.get $term)))
      (if (i32.load offset=@TERM.curve (local.get $term))
        (then (local.set $gain (f64.mul (local.get $gain) (f64.load (i32.add (i32.load offset=@TERM.curve (local.get $term)) (local.get $at)))))))
      (f64.store (i32.add (local.get $buffer) (local.get $at)) (f64.add (f64.load (i32.add (local.get $buffer) (local.get $at)))
        (f64.mul (f64.load (call $samplesOf (local.get $term) (local.get $at))) (local.get $gain))))
      (br_if $samples (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $end)))))

  (func $samplesOf (param $term i32) (param $at i32) (result i32)
    (i32.add (i32.load offset=@TERM.source (local.get $term)) (local.get $at)))

  (func $gainOf (param $term i32) (result v128)
    (v128.load64_splat offset=@TERM.gain (local.get $term)))

  ;; The term after this one, if they can share a pass, or else 0.
  (func $partnerOf (param $term i32) (result i32)
    (local $next i32)
    (if (i32.eqz (local.get $term)) (then (return (i32.const 0))))
    (if (i32.eqz (local.tee $next (i32.load offset=@TERM.nextSounding (local.get $term)))) (then (return (i32.const 0))))
    (select (i32.const 0) (local.get $next)
      (i32.or (i32.load offset=@TERM.curve (local.get $term)) (i32.load offset=@TERM.curve (local.get $next)))))

  ;; Adds as many terms from `a` on as one pass can, and gives the last of them.
  (func $addSome (param $to i32) (param $end i32) (param $at i32) (param $a i32) (result i32)
    (local $b i32) (local $c i32) (local $d i32)
    (local.set $d (call $partnerOf (local.tee $c (call $partnerOf (local.tee $b (call $partnerOf (local.get $a)))))))
    (if (local.get $d)
      (then
        (if (i32.and (i32.and (call $isPlain (local.get $a)) (call $isPlain (local.get $b))) (i32.and (call $isPlain (local.get $c)) (call $isPlain (local.get $d))))
          (then (call $addFourAsTheyAre (local.get $to) (local.get $end)
            (call $samplesOf (local.get $a) (local.get $at)) (call $samplesOf (local.get $b) (local.get $at))
            (call $samplesOf (local.get $c) (local.get $at)) (call $samplesOf (local.get $d) (local.get $at))))
          (else (call $addFour (local.get $to) (local.get $end)
            (call $samplesOf (local.get $a) (local.get $at)) (call $samplesOf (local.get $b) (local.get $at))
            (call $samplesOf (local.get $c) (local.get $at)) (call $samplesOf (local.get $d) (local.get $at))
            (call $gainOf (local.get $a)) (call $gainOf (local.get $b)) (call $gainOf (local.get $c)) (call $gainOf (local.get $d)))))
        (return (local.get $d))))
    (if (local.get $b)
      (then
        (call $addTwo (local.get $to) (local.get $end) (call $samplesOf (local.get $a) (local.get $at)) (call $samplesOf (local.get $b) (local.get $at))
          (call $gainOf (local.get $a)) (call $gainOf (local.get $b)))
        (return (local.get $b))))
    (if (i32.load offset=@TERM.curve (local.get $a))
      (then (call $addAlong (local.get $to) (local.get $end) (call $samplesOf (local.get $a) (local.get $at))
        (i32.add (i32.load offset=@TERM.curve (local.get $a)) (local.get $at)) (call $gainOf (local.get $a))))
      (else (call $addOne (local.get $to) (local.get $end) (call $samplesOf (local.get $a) (local.get $at)) (call $gainOf (local.get $a)))))
    (local.get $a))

  (func $isPlain (param $term i32) (result i32)
    (f64.eq (f64.load offset=@TERM.gain (local.get $term)) (f64.const 1)))

  ;; Adds a term and all that `nextSounding` leads to, in that order, to a buffer's bytes from `at` up to `end`.
  (func (export "addTerms") (param $buffer i32) (param $at i32) (param $end i32) (param $first i32)
    (local $term i32) (local $rest i32)
    (local.set $rest (i32.sub (local.get $end) (i32.and (i32.sub (local.get $end) (local.get $at)) (i32.const 63))))
    (local.set $term (local.get $first))
    (if (i32.lt_u (local.get $at) (local.get $rest))
      (then (loop $passes
        (br_if $passes (local.tee $term (i32.load offset=@TERM.nextSounding
          (call $addSome (i32.add (local.get $buffer) (local.get $at)) (i32.add (local.get $buffer) (local.get $rest)) (local.get $at) (local.get $term))))))))
    (if (i32.lt_u (local.get $rest) (local.get $end))
      (then (loop $terms
        (call $addSingly (local.get $buffer) (local.get $rest) (local.get $end) (local.get $first))
        (br_if $terms (local.tee $first (i32.load offset=@TERM.nextSounding (local.get $first))))))))

  ;; to = (left + right) / 2. Goes on to a multiple of 2 samples.
  (func (export "mean") (param $to i32) (param $left i32) (param $right i32) (param $count i32)
    (local $at i32)
    (loop $two
      (v128.store (i32.add (local.get $to) (local.get $at))
        (f64x2.mul (f64x2.splat (f64.const 0.5))
          (f64x2.add (v128.load (i32.add (local.get $left) (local.get $at))) (v128.load (i32.add (local.get $right) (local.get $at))))))
      (br_if $two (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.shl (local.get $count) (i32.const 3))))))

  ;; Writes 32-bit floats, going on to a multiple of 4 samples. Gives 1 if some result may not be finite: x - x is 0
  ;; for any other.
  (func (export "narrow") (param $to i32) (param $from i32) (param $count i32) (result i32)
    (local $end i32) (local $four v128) (local $nans v128)
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (local.set $four (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23
        (f32x4.demote_f64x2_zero (v128.load (local.get $from)))
        (f32x4.demote_f64x2_zero (v128.load offset=16 (local.get $from)))))
      (v128.store (local.get $to) (local.get $four))
      (local.set $nans (v128.or (local.get $nans) (f32x4.sub (local.get $four) (local.get $four))))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (br_if $next (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end))))
    (v128.any_true (local.get $nans))))
