;; The loops over buffers of doubles. `to` and `from` are addresses, and `count` is in samples. A v128 holds two samples.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))

  ;; to += from × gain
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

  ;; to += from × (gain × curve). Where the curve is steady, that is what `add` gives for their product.
  (func (export "addAlong") (param $to i32) (param $from i32) (param $count i32) (param $gain f64) (param $curve i32)
    (local $at i32) (local $end i32) (local $gains v128)
    (local.set $gains (f64x2.splat (local.get $gain)))
    (local.set $end (i32.shl (local.get $count) (i32.const 3)))
    (loop $two
      (if (i32.le_u (i32.add (local.get $at) (i32.const 16)) (local.get $end))
        (then
          (v128.store (i32.add (local.get $to) (local.get $at))
            (f64x2.add (v128.load (i32.add (local.get $to) (local.get $at)))
              (f64x2.mul (v128.load (i32.add (local.get $from) (local.get $at)))
                (f64x2.mul (local.get $gains) (v128.load (i32.add (local.get $curve) (local.get $at)))))))
          (local.set $at (i32.add (local.get $at) (i32.const 16)))
          (br $two))))
    (if (i32.lt_u (local.get $at) (local.get $end))
      (then
        (f64.store (i32.add (local.get $to) (local.get $at))
          (f64.add (f64.load (i32.add (local.get $to) (local.get $at)))
            (f64.mul (f64.load (i32.add (local.get $from) (local.get $at)))
              (f64.mul (local.get $gain) (f64.load (i32.add (local.get $curve) (local.get $at))))))))))

  ;; to = (left + right) / 2. Goes on to a multiple of 2 samples.
  (func (export "mean") (param $to i32) (param $left i32) (param $right i32) (param $count i32)
    (local $at i32)
    (loop $two
      (v128.store (i32.add (local.get $to) (local.get $at))
        (f64x2.mul (f64x2.splat (f64.const 0.5))
          (f64x2.add (v128.load (i32.add (local.get $left) (local.get $at))) (v128.load (i32.add (local.get $right) (local.get $at))))))
      (br_if $two (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.shl (local.get $count) (i32.const 3))))))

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
