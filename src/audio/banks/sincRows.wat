;; Tabulates one interpolation filter for sincs.ts. Cold JavaScript takes several times as long.
(module
  (import "host" "memory" (memory 1))

  ;; Row p is for an output p / phases of a sample after tap number taps / 2 - 1. There are phases + 1 rows of floats,
  ;; and they read the same backwards. `shape` is doubles from the middle to the edge, which is `reach` taps and `points` entries away.
  (func (export "fillRows") (param $to i32) (param $taps i32) (param $phases i32)
    (param $shape i32) (param $points f64) (param $reach f64) (param $gain f64)
    (local $mirror i32) (local $phase i32) (local $tap i32) (local $fraction f64) (local $place f64) (local $entry i32) (local $weight f32)
    (local.set $mirror (i32.add (local.get $to) (i32.shl (i32.mul (local.get $taps) (i32.add (local.get $phases) (i32.const 1))) (i32.const 2))))
    (loop $rows
      (local.set $fraction (f64.div (f64.convert_i32_s (local.get $phase)) (f64.convert_i32_s (local.get $phases))))
      (local.set $tap (i32.sub (i32.const 1) (i32.shr_u (local.get $taps) (i32.const 1))))
      (loop $weights
        (local.set $place (f64.mul (local.get $points) (f64.min (f64.const 1)
          (f64.div (f64.abs (f64.sub (f64.convert_i32_s (local.get $tap)) (local.get $fraction))) (local.get $reach)))))
        (local.set $entry (i32.add (local.get $shape) (i32.shl (i32.trunc_sat_f64_s (local.get $place)) (i32.const 3))))
        (local.set $weight (f32.demote_f64 (f64.mul (local.get $gain) (f64.add (f64.load (local.get $entry))
          (f64.mul (f64.sub (local.get $place) (f64.floor (local.get $place)))
            (f64.sub (f64.load offset=8 (local.get $entry)) (f64.load (local.get $entry))))))))
        (f32.store (local.get $to) (local.get $weight))
        (f32.store (local.tee $mirror (i32.sub (local.get $mirror) (i32.const 4))) (local.get $weight))
        (local.set $to (i32.add (local.get $to) (i32.const 4)))
        (br_if $weights (i32.le_s (local.tee $tap (i32.add (local.get $tap) (i32.const 1))) (i32.shr_u (local.get $taps) (i32.const 1)))))
      (br_if $rows (i32.le_u (i32.shl (local.tee $phase (i32.add (local.get $phase) (i32.const 1))) (i32.const 1)) (local.get $phases)))))

  ;; Rounds floats to 16-bit integers, eight at a time.
  (func (export "roundRows") (param $to i32) (param $from i32) (param $count i32)
    (loop $eights
      (v128.store (local.get $to) (i16x8.narrow_i32x4_s
        (i32x4.trunc_sat_f32x4_s (f32x4.nearest (v128.load (local.get $from))))
        (i32x4.trunc_sat_f32x4_s (f32x4.nearest (v128.load offset=16 (local.get $from))))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (br_if $eights (local.tee $count (i32.sub (local.get $count) (i32.const 8)))))))
