;; Sums buffers of doubles, and narrows the final mix to 32 bits.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))

  (func (export "add") (param $to i32) (param $from i32) (param $count i32) (param $gain f64)
    (local $end i32) (local $gains v128)
    (local.set $gains (f64x2.splat (local.get $gain)))
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 3))))
    (loop $eight
      (if (i32.le_u (i32.add (local.get $to) (i32.const 64)) (local.get $end))
        (then
          (v128.store (local.get $to)
            (f64x2.add (v128.load (local.get $to)) (f64x2.mul (v128.load (local.get $from)) (local.get $gains))))
          (v128.store offset=16 (local.get $to)
            (f64x2.add (v128.load offset=16 (local.get $to)) (f64x2.mul (v128.load offset=16 (local.get $from)) (local.get $gains))))
          (v128.store offset=32 (local.get $to)
            (f64x2.add (v128.load offset=32 (local.get $to)) (f64x2.mul (v128.load offset=32 (local.get $from)) (local.get $gains))))
          (v128.store offset=48 (local.get $to)
            (f64x2.add (v128.load offset=48 (local.get $to)) (f64x2.mul (v128.load offset=48 (local.get $from)) (local.get $gains))))
          (local.set $to (i32.add (local.get $to) (i32.const 64)))
          (local.set $from (i32.add (local.get $from) (i32.const 64)))
          (br $eight))))
    (loop $one
      (if (i32.lt_u (local.get $to) (local.get $end))
        (then
          (f64.store (local.get $to) (f64.add (f64.load (local.get $to)) (f64.mul (f64.load (local.get $from)) (local.get $gain))))
          (local.set $to (i32.add (local.get $to) (i32.const 8)))
          (local.set $from (i32.add (local.get $from) (i32.const 8)))
          (br $one)))))

  ;; What `add` gives on a cleared buffer, the sign of 0 included. Goes on to a multiple of 4 samples.
  (func (export "set") (param $to i32) (param $from i32) (param $count i32) (param $gain f64)
    (local $end i32) (local $gains v128) (local $zeros v128)
    (local.set $gains (f64x2.splat (local.get $gain)))
    (local.set $end (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 3))))
    (loop $four
      (v128.store (local.get $to) (f64x2.add (local.get $zeros) (f64x2.mul (v128.load (local.get $from)) (local.get $gains))))
      (v128.store offset=16 (local.get $to)
        (f64x2.add (local.get $zeros) (f64x2.mul (v128.load offset=16 (local.get $from)) (local.get $gains))))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (br_if $four (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 32))) (local.get $end)))))

  ;; Goes on to a multiple of 4 samples. Gives 1 if some result may not be finite.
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
