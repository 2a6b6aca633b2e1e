;; A polyphase filter. Memory starts with `phases` + 1 rows of `taps` coefficients; `taps` is a multiple of 16.
(module
  (import "host" "memory" (memory 1))

  (func $dot (param $row i32) (param $samples i32) (param $rowBytes i32) (result f32)
    (local $end i32) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $row) (local.get $rowBytes)))
    (loop $next
      (local.set $a
        (f32x4.add (local.get $a)
          (f32x4.add
            (f32x4.mul (v128.load (local.get $row)) (v128.load (local.get $samples)))
            (f32x4.mul (v128.load offset=16 (local.get $row)) (v128.load offset=16 (local.get $samples))))))
      (local.set $b
        (f32x4.add (local.get $b)
          (f32x4.add
            (f32x4.mul (v128.load offset=32 (local.get $row)) (v128.load offset=32 (local.get $samples)))
            (f32x4.mul (v128.load offset=48 (local.get $row)) (v128.load offset=48 (local.get $samples))))))
      (local.set $samples (i32.add (local.get $samples) (i32.const 64)))
      (br_if $next (i32.lt_u (local.tee $row (i32.add (local.get $row) (i32.const 64))) (local.get $end))))
    (local.set $a (f32x4.add (local.get $a) (local.get $b)))
    (f32.add
      (f32.add (f32x4.extract_lane 0 (local.get $a)) (f32x4.extract_lane 1 (local.get $a)))
      (f32.add (f32x4.extract_lane 2 (local.get $a)) (f32x4.extract_lane 3 (local.get $a)))))

  ;; Writes `count` samples at `to`. `position` and `step` count phases from the sample at `from`. A position between
  ;; two phases is interpolated between their rows.
  (func (export "filter")
    (param $from i32) (param $to i32) (param $count i32) (param $position f64) (param $step f64)
    (param $phases i32) (param $taps i32)
    (local $rowBytes i32) (local $whole i32) (local $row i32) (local $samples i32) (local $part f32) (local $value f32)
    (local.set $rowBytes (i32.shl (local.get $taps) (i32.const 2)))
    (loop $next
      (local.set $whole (i32.trunc_f64_s (local.get $position)))
      (local.set $part (f32.demote_f64 (f64.sub (local.get $position) (f64.floor (local.get $position)))))
      (local.set $row (i32.mul (i32.rem_u (local.get $whole) (local.get $phases)) (local.get $rowBytes)))
      (local.set $samples
        (i32.add (local.get $from) (i32.shl (i32.div_u (local.get $whole) (local.get $phases)) (i32.const 2))))
      (local.set $value (call $dot (local.get $row) (local.get $samples) (local.get $rowBytes)))
      (if (f32.gt (local.get $part) (f32.const 0))
        (then
          (local.set $value
            (f32.add (local.get $value)
              (f32.mul (local.get $part)
                (f32.sub
                  (call $dot (i32.add (local.get $row) (local.get $rowBytes)) (local.get $samples) (local.get $rowBytes))
                  (local.get $value)))))))
      (f32.store (local.get $to) (local.get $value))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (local.set $position (f64.add (local.get $position) (local.get $step)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))))
