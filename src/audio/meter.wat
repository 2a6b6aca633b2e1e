;; Peak, clipping and K-weighted energy. Memory starts with the filter's coefficients and state; see meter.ts.
(module
  (import "host" "memory" (memory 1))

  ;; The largest magnitude. Reads up to 15 floats past the end, which must be zeros.
  ;; Without their sign bits, floats are ordered as integers are, and the integer maximum is quicker.
  (func (export "peak") (param $at i32) (param $count i32) (result f32)
    (local $end i32) (local $top v128)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (loop $next
      (local.set $top
        (i32x4.max_u (local.get $top)
          (i32x4.max_u
            (i32x4.max_u
              (i32x4.shl (v128.load (local.get $at)) (i32.const 1))
              (i32x4.shl (v128.load offset=16 (local.get $at)) (i32.const 1)))
            (i32x4.max_u
              (i32x4.shl (v128.load offset=32 (local.get $at)) (i32.const 1))
              (i32x4.shl (v128.load offset=48 (local.get $at)) (i32.const 1))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 64))) (local.get $end))))
    (local.set $top (i32x4.shr_u (local.get $top) (i32.const 1)))
    (f32.max
      (f32.max (f32x4.extract_lane 0 (local.get $top)) (f32x4.extract_lane 1 (local.get $top)))
      (f32.max (f32x4.extract_lane 2 (local.get $top)) (f32x4.extract_lane 3 (local.get $top)))))

  ;; How many magnitudes are over `limit`. Reads up to 3 floats past the end, which must be zeros.
  (func (export "countOver") (param $at i32) (param $count i32) (param $limit f32) (result i32)
    (local $end i32) (local $limits v128) (local $found v128)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $limits (f32x4.splat (local.get $limit)))
    (loop $next
      (local.set $found
        (i32x4.sub (local.get $found) (f32x4.gt (f32x4.abs (v128.load (local.get $at))) (local.get $limits))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $found)) (i32x4.extract_lane 1 (local.get $found)))
      (i32.add (i32x4.extract_lane 2 (local.get $found)) (i32x4.extract_lane 3 (local.get $found)))))

  ;; Filters four stretches of `count` samples, `stride` bytes apart, one in each lane, and stores each one's sum of
  ;; squares at 32. The state, at 48 to 143, carries over to the next call.
  ;;   once  = x - x[-1] + pole * once[-1]           two one-pole high-pass filters
  ;;   twice = once - once[-1] + pole * twice[-1]
  ;;   y     = twice + b1 * twice[-1] + b2 * twice[-2] - a1 * y[-1] - a2 * y[-2]     the shelf
  ;; `hum` is a tone at half the sample rate, far below hearing, that keeps the state from decaying into denormals.
  (func (export "weigh") (param $at i32) (param $stride i32) (param $count i32)
    (local $end i32) (local $second i32) (local $third i32) (local $fourth i32)
    (local $pole v128) (local $b1 v128) (local $b2 v128) (local $a1 v128) (local $a2 v128) (local $hum v128)
    (local $x v128) (local $x1 v128) (local $once v128) (local $once1 v128)
    (local $twice v128) (local $y v128) (local $next1 v128) (local $next2 v128) (local $sum v128)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $pole (v128.load32_splat (i32.const 0)))
    (local.set $b1 (v128.load32_splat (i32.const 4)))
    (local.set $b2 (v128.load32_splat (i32.const 8)))
    (local.set $a1 (v128.load32_splat (i32.const 12)))
    (local.set $a2 (v128.load32_splat (i32.const 16)))
    (local.set $hum (v128.load32_splat (i32.const 20)))
    (local.set $x1 (v128.load (i32.const 48)))
    (local.set $once1 (v128.load (i32.const 64)))
    (local.set $twice (v128.load (i32.const 80)))
    (local.set $y (v128.load (i32.const 96)))
    (local.set $next1 (v128.load (i32.const 112)))
    (local.set $next2 (v128.load (i32.const 128)))
    (loop $next
      (local.set $second (i32.add (local.get $at) (local.get $stride)))
      (local.set $third (i32.add (local.get $second) (local.get $stride)))
      (local.set $fourth (i32.add (local.get $third) (local.get $stride)))
      (local.set $x
        (v128.load32_lane 3 (local.get $fourth)
          (v128.load32_lane 2 (local.get $third)
            (v128.load32_lane 1 (local.get $second) (v128.load32_zero (local.get $at))))))
      (local.set $hum (f32x4.neg (local.get $hum)))
      (local.set $once
        (f32x4.add
          (f32x4.add (f32x4.sub (local.get $x) (local.get $x1)) (local.get $hum))
          (f32x4.mul (local.get $pole) (local.get $once1))))
      (local.set $twice
        (f32x4.add (f32x4.sub (local.get $once) (local.get $once1)) (f32x4.mul (local.get $pole) (local.get $twice))))
      ;; next1 and next2 hold the terms that are known one and two samples ahead.
      (local.set $x1 (f32x4.mul (local.get $a2) (local.get $y)))
      (local.set $y
        (f32x4.sub (f32x4.add (local.get $twice) (local.get $next1)) (f32x4.mul (local.get $a1) (local.get $y))))
      (local.set $next1
        (f32x4.sub (f32x4.add (f32x4.mul (local.get $b1) (local.get $twice)) (local.get $next2)) (local.get $x1)))
      (local.set $next2 (f32x4.mul (local.get $b2) (local.get $twice)))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $y) (local.get $y))))
      (local.set $x1 (local.get $x))
      (local.set $once1 (local.get $once))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (v128.store (i32.const 32) (local.get $sum))
    (v128.store (i32.const 48) (local.get $x1))
    (v128.store (i32.const 64) (local.get $once1))
    (v128.store (i32.const 80) (local.get $twice))
    (v128.store (i32.const 96) (local.get $y))
    (v128.store (i32.const 112) (local.get $next1))
    (v128.store (i32.const 128) (local.get $next2))))
