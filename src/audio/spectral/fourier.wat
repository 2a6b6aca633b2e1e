;; The discrete Fourier transform of `count` doubles, where `count` is a power of two.
;; It works in a block of four rows of `count` doubles: real parts, imaginary parts, cosines and negated sines.
;; Entry `half + j` of the last two rows is the twiddle for the angle pi * j / half.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))

  ;; Each stage's twiddles are the last one's, with their angles bisected. That needs only square roots, which
  ;; every machine rounds alike, and the quarter turn is exact.
  (func (export "prepareFourier") (param $block i32) (param $count f64)
    (local $row i32) (local $cos i32) (local $sin i32) (local $half i32) (local $from i32) (local $to i32)
    (local $step f64) (local $this v128) (local $next v128) (local $between v128)
    (local.set $row (i32.shl (i32.trunc_f64_u (local.get $count)) (i32.const 3)))
    (if (i32.lt_u (local.get $row) (i32.const 32)) (then (return)))
    (local.set $cos (i32.add (local.get $block) (i32.shl (local.get $row) (i32.const 1))))
    (local.set $sin (i32.add (local.get $cos) (local.get $row)))
    (v128.store offset=16 (local.get $cos) (v128.const f64x2 1 0))
    (v128.store offset=16 (local.get $sin) (v128.const f64x2 0 -1))
    (local.set $half (i32.const 16))
    (loop $stages
      (local.set $from (local.get $half))
      (local.set $to (local.tee $half (i32.shl (local.get $half) (i32.const 1))))
      (if (i32.ge_u (local.get $half) (local.get $row)) (then (return)))
      ;; The cosine of the angle between this stage's neighbours.
      (local.set $step (f64.sqrt (f64.mul (f64.const 0.5) (f64.add (f64.const 1) (local.get $step)))))
      (local.set $next (v128.const f64x2 1 0))
      (loop $angles
        (local.set $this (local.get $next))
        (local.set $from (i32.add (local.get $from) (i32.const 8)))
        (local.set $next (select
          (v128.const f64x2 -1 0)
          (v128.load64_lane 1 (i32.add (local.get $sin) (local.get $from))
            (v128.load64_zero (i32.add (local.get $cos) (local.get $from))))
          (i32.eq (local.get $from) (local.get $half))))
        (local.set $between (f64x2.div (f64x2.add (local.get $this) (local.get $next))
          (f64x2.splat (f64.add (local.get $step) (local.get $step)))))
        (v128.store (i32.add (local.get $cos) (local.get $to))
          (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $this) (local.get $between)))
        (v128.store (i32.add (local.get $sin) (local.get $to))
          (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $this) (local.get $between)))
        (local.set $to (i32.add (local.get $to) (i32.const 16)))
        (br_if $angles (i32.lt_u (local.get $from) (local.get $half))))
      (br $stages)))

  ;; Moves each entry of a row to the index with its bits reversed, then does the first stage, which needs no twiddle.
  (func $reorder (param $start i32) (param $row i32)
    (local $at i32) (local $reversed i32) (local $bit i32) (local $a f64) (local $b f64)
    (loop $entries
      (if (i32.lt_u (local.get $at) (local.get $reversed))
        (then
          (local.set $a (f64.load (i32.add (local.get $start) (local.get $at))))
          (f64.store (i32.add (local.get $start) (local.get $at)) (f64.load (i32.add (local.get $start) (local.get $reversed))))
          (f64.store (i32.add (local.get $start) (local.get $reversed)) (local.get $a))))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      ;; Counting up flips the lowest bits of one index, and as many of the highest of the other.
      (local.set $bit (i32.shr_u (local.get $row) (i32.sub (i32.ctz (local.get $at)) (i32.const 2))))
      (local.set $reversed (i32.xor (local.get $reversed) (i32.sub (local.get $row) (local.get $bit))))
      (br_if $entries (i32.lt_u (local.get $at) (local.get $row))))
    (loop $pairs
      (local.set $a (f64.load (local.get $start)))
      (local.set $b (f64.load offset=8 (local.get $start)))
      (f64.store (local.get $start) (f64.add (local.get $a) (local.get $b)))
      (f64.store offset=8 (local.get $start) (f64.sub (local.get $a) (local.get $b)))
      (local.set $start (i32.add (local.get $start) (i32.const 16)))
      (br_if $pairs (local.tee $row (i32.sub (local.get $row) (i32.const 16))))))

  ;; Joins the transforms of neighbouring stretches of `half` bytes, two entries at a time.
  (func $stage (param $re i32) (param $row i32) (param $half i32)
    (local $at i32) (local $a i32) (local $b i32) (local $twiddle i32)
    (local $cos v128) (local $sin v128) (local $x v128) (local $y v128) (local $turned v128) (local $kept v128)
    (loop $butterflies
      (local.set $twiddle (i32.add (i32.add (local.get $re) (i32.shl (local.get $row) (i32.const 1)))
        (i32.or (local.get $half) (i32.and (local.get $at) (i32.sub (local.get $half) (i32.const 1))))))
      (local.set $cos (v128.load (local.get $twiddle)))
      (local.set $sin (v128.load (i32.add (local.get $twiddle) (local.get $row))))
      (local.set $b (i32.add (local.tee $a (i32.add (local.get $re) (local.get $at))) (local.get $half)))
      (local.set $x (v128.load (local.get $b)))
      (local.set $y (v128.load (i32.add (local.get $b) (local.get $row))))
      (local.set $turned (f64x2.sub (f64x2.mul (local.get $x) (local.get $cos)) (f64x2.mul (local.get $y) (local.get $sin))))
      (v128.store (local.get $b) (f64x2.sub (local.tee $kept (v128.load (local.get $a))) (local.get $turned)))
      (v128.store (local.get $a) (f64x2.add (local.get $kept) (local.get $turned)))
      (local.set $a (i32.add (local.get $a) (local.get $row)))
      (local.set $turned (f64x2.add (f64x2.mul (local.get $x) (local.get $sin)) (f64x2.mul (local.get $y) (local.get $cos))))
      (v128.store (i32.add (local.get $b) (local.get $row))
        (f64x2.sub (local.tee $kept (v128.load (local.get $a))) (local.get $turned)))
      (v128.store (local.get $a) (f64x2.add (local.get $kept) (local.get $turned)))
      ;; At the end of a first half, skip the second.
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $at (i32.add (local.get $at) (i32.and (local.get $at) (local.get $half))))
      (br_if $butterflies (i32.lt_u (local.get $at) (local.get $row)))))

  ;; Transforms the first two rows in place, unscaled. With the rows swapped, going in and coming out, it is the inverse.
  (func (export "transformFourier") (param $block i32) (param $count f64)
    (local $row i32) (local $half i32)
    (local.set $row (i32.shl (i32.trunc_f64_u (local.get $count)) (i32.const 3)))
    (if (i32.lt_u (local.get $row) (i32.const 16)) (then (return)))
    (call $reorder (local.get $block) (local.get $row))
    (call $reorder (i32.add (local.get $block) (local.get $row)) (local.get $row))
    (local.set $half (i32.const 16))
    (loop $stages
      (if (i32.ge_u (local.get $half) (local.get $row)) (then (return)))
      (call $stage (local.get $block) (local.get $row) (local.get $half))
      (local.set $half (i32.shl (local.get $half) (i32.const 1)))
      (br $stages))))
