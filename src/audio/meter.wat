;; Peak, clipping, K-weighted energy and gating. The whole of each loop is here, because JavaScript's would spend a
;; short render being interpreted and compiled.
;; Memory: at 0 the filter's six constants, at 24 the peak so far, at 64 the energies of a batch's 16 hops.
(module
  (import "host" "memory" (memory 1))

  ;; The largest magnitude. Without their sign bits, floats are ordered as integers are, and the integer maximum is quicker.
  (func $peak (param $at i32) (param $count i32) (result f32)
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

  (func $countClipped (param $at i32) (param $count i32) (result i32)
    (local $end i32) (local $limits v128) (local $found v128)
    (local.set $end (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $limits (f32x4.splat (f32.const 1)))
    (loop $next
      (local.set $found
        (i32x4.sub (local.get $found) (f32x4.gt (f32x4.abs (v128.load (local.get $at))) (local.get $limits))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $found)) (i32x4.extract_lane 1 (local.get $found)))
      (i32.add (i32x4.extract_lane 2 (local.get $found)) (i32x4.extract_lane 3 (local.get $found)))))

  ;; Raises the peak so far to that of these samples, and returns how many of them are beyond full scale.
  ;; The 16 floats after them become zeros, so that the loops above can run over.
  (func (export "inspect") (param $at i32) (param $count i32) (result i32)
    (local $top f32)
    (memory.fill (i32.add (local.get $at) (i32.shl (local.get $count) (i32.const 2))) (i32.const 0) (i32.const 64))
    (local.set $top (call $peak (local.get $at) (local.get $count)))
    (f32.store (i32.const 24) (f32.max (f32.load (i32.const 24)) (local.get $top)))
    (if (result i32) (f32.gt (local.get $top) (f32.const 1))
      (then (call $countClipped (local.get $at) (local.get $count)))
      (else (i32.const 0))))

  ;; Filters the 16 hops from `start` on, four in each lane, and adds each hop's sum of squares to its energy.
  ;; Each lane first runs over the `leadIn` samples before its own.
  ;;   once  = x - x[-1] + pole * once[-1]           two one-pole high-pass filters
  ;;   twice = once - once[-1] + pole * twice[-1]
  ;;   y     = twice + b1 * twice[-1] + b2 * twice[-2] - a1 * y[-1] - a2 * y[-2]     the shelf
  ;; `hum` is a tone at half the sample rate, far below hearing, that keeps the state from decaying into denormals.
  (func (export "weigh") (param $start i32) (param $hop i32) (param $leadIn i32)
    (local $at i32) (local $end i32) (local $stride i32) (local $second i32) (local $third i32) (local $energy i32)
    (local $pole v128) (local $b1 v128) (local $b2 v128) (local $a1 v128) (local $a2 v128) (local $hum v128)
    (local $x v128) (local $x1 v128) (local $once v128) (local $once1 v128) (local $twice v128)
    (local $y v128) (local $fedBack v128) (local $next1 v128) (local $next2 v128) (local $sum v128)
    (local.set $at (i32.sub (local.get $start) (i32.shl (local.get $leadIn) (i32.const 2))))
    (local.set $end (local.get $start))
    (local.set $stride (i32.shl (local.get $hop) (i32.const 4)))
    (local.set $energy (i32.const 60))
    (local.set $pole (v128.load32_splat (i32.const 0)))
    (local.set $b1 (v128.load32_splat (i32.const 4)))
    (local.set $b2 (v128.load32_splat (i32.const 8)))
    (local.set $a1 (v128.load32_splat (i32.const 12)))
    (local.set $a2 (v128.load32_splat (i32.const 16)))
    (local.set $hum (v128.load32_splat (i32.const 20)))
    (loop $nextHop
      (local.set $sum (v128.const i32x4 0 0 0 0))
      (loop $next
        (local.set $second (i32.add (local.get $at) (local.get $stride)))
        (local.set $third (i32.add (local.get $second) (local.get $stride)))
        (local.set $x
          (v128.load32_lane 3 (i32.add (local.get $third) (local.get $stride))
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
        (local.set $fedBack (f32x4.mul (local.get $a2) (local.get $y)))
        (local.set $y
          (f32x4.sub (f32x4.add (local.get $twice) (local.get $next1)) (f32x4.mul (local.get $a1) (local.get $y))))
        (local.set $next1
          (f32x4.sub (f32x4.add (f32x4.mul (local.get $b1) (local.get $twice)) (local.get $next2)) (local.get $fedBack)))
        (local.set $next2 (f32x4.mul (local.get $b2) (local.get $twice)))
        (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $y) (local.get $y))))
        (local.set $x1 (local.get $x))
        (local.set $once1 (local.get $once))
        (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
      ;; The first round is the lead-in, which counts for nothing.
      (if (i32.ge_u (local.get $energy) (i32.const 64))
        (then
          (f32.store (local.get $energy)
            (f32.add (f32.load (local.get $energy)) (f32x4.extract_lane 0 (local.get $sum))))
          (f32.store offset=16 (local.get $energy)
            (f32.add (f32.load offset=16 (local.get $energy)) (f32x4.extract_lane 1 (local.get $sum))))
          (f32.store offset=32 (local.get $energy)
            (f32.add (f32.load offset=32 (local.get $energy)) (f32x4.extract_lane 2 (local.get $sum))))
          (f32.store offset=48 (local.get $energy)
            (f32.add (f32.load offset=48 (local.get $energy)) (f32x4.extract_lane 3 (local.get $sum))))))
      (local.set $end (i32.add (local.get $end) (i32.shl (local.get $hop) (i32.const 2))))
      (br_if $nextHop (i32.lt_u (local.tee $energy (i32.add (local.get $energy) (i32.const 4))) (i32.const 80)))))

  ;; A block is four hops in a row. Of the `blocks` (at least 1) that start at `at`, the mean energy of those over `gate`.
  (func (export "meanOver") (param $at i32) (param $blocks i32) (param $gate f64) (result f64)
    (local $energy f64) (local $sum f64) (local $count f64)
    (loop $next
      (local.set $energy
        (f64.promote_f32
          (f32.add
            (f32.add (f32.load (local.get $at)) (f32.load offset=4 (local.get $at)))
            (f32.add (f32.load offset=8 (local.get $at)) (f32.load offset=12 (local.get $at))))))
      (if (f64.gt (local.get $energy) (local.get $gate))
        (then
          (local.set $sum (f64.add (local.get $sum) (local.get $energy)))
          (local.set $count (f64.add (local.get $count) (f64.const 1)))))
      (local.set $at (i32.add (local.get $at) (i32.const 4)))
      (br_if $next (local.tee $blocks (i32.sub (local.get $blocks) (i32.const 1)))))
    (f64.div (local.get $sum) (local.get $count))))
