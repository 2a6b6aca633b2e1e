;; Finds the peaks between samples, a block of 64 samples at a time. truePeak.ts says how, and lays out the memory.
(module
  (import "host" "memory" (memory 1))

  (global $BLOCK_BYTES i32 (i32.const 256))
  ;; Addresses. Each weight fills a vector.
  (global $LONG_WEIGHTS i32 (i32.const 0))
  (global $SHORT_WEIGHTS i32 (i32.const 256))
  (global $WEIGHTS_END i32 (i32.const 320))
  (global $TWOFOLD i32 (i32.const 512))
  (global $FOURFOLD i32 (i32.const 1536))
  ;; With these weights, no point lies further from the straight line between two samples than this share of the
  ;; largest second difference near it.
  (global $BULGE f32 (f32.const 0.45))

  (func $largestLane (param $lanes v128) (result f32)
    (local.set $lanes
      (f32x4.pmax (local.get $lanes)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $lanes) (local.get $lanes))))
    (f32x4.extract_lane 0
      (f32x4.pmax (local.get $lanes)
        (i8x16.shuffle 4 5 6 7 0 1 2 3 12 13 14 15 8 9 10 11 (local.get $lanes) (local.get $lanes)))))

  ;; Doubles the rate of `count` samples, a multiple of 8: after each comes the midpoint, a weighted sum of the pairs
  ;; of samples that lie equally far to either side of it.
  (func $double (param $from i32) (param $to i32) (param $count i32) (param $weights i32) (param $weightsEnd i32)
    (local $next i32) (local $before i32) (local $after i32)
    (local $weight v128) (local $first v128) (local $second v128)
    (loop $eightSamples
      (local.set $next (local.get $weights))
      (local.set $before (local.get $from))
      (local.set $after (local.get $from))
      (local.set $first (local.tee $second (v128.const i32x4 0 0 0 0)))
      (loop $pair
        (local.set $weight (v128.load (local.get $next)))
        (local.set $first
          (f32x4.add (local.get $first)
            (f32x4.mul (local.get $weight)
              (f32x4.add (v128.load (local.get $before)) (v128.load offset=4 (local.get $after))))))
        (local.set $second
          (f32x4.add (local.get $second)
            (f32x4.mul (local.get $weight)
              (f32x4.add (v128.load offset=16 (local.get $before)) (v128.load offset=20 (local.get $after))))))
        (local.set $before (i32.sub (local.get $before) (i32.const 4)))
        (local.set $after (i32.add (local.get $after) (i32.const 4)))
        (br_if $pair (i32.lt_u (local.tee $next (i32.add (local.get $next) (i32.const 16))) (local.get $weightsEnd))))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (v128.load (local.get $from)) (local.get $first)))
      (v128.store offset=16 (local.get $to)
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (v128.load (local.get $from)) (local.get $first)))
      (v128.store offset=32 (local.get $to)
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23
          (v128.load offset=16 (local.get $from)) (local.get $second)))
      (v128.store offset=48 (local.get $to)
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31
          (v128.load offset=16 (local.get $from)) (local.get $second)))
      (local.set $from (i32.add (local.get $from) (i32.const 32)))
      (local.set $to (i32.add (local.get $to) (i32.const 64)))
      (br_if $eightSamples (local.tee $count (i32.sub (local.get $count) (i32.const 8))))))

  ;; The true peak of the block at `at`. A point that is higher than its two neighbours is raised to the top of the
  ;; parabola through the three: by slope^2 / (8 bend).
  (func $crest (param $at i32) (result f32)
    (local $end i32) (local $before v128) (local $here v128) (local $after v128)
    (local $slope v128) (local $bend v128) (local $eighth v128) (local $top v128)
    ;; Both steps start early and end late, for the sake of the next. In the end the block starts at the 8th point.
    (call $double (i32.sub (local.get $at) (i32.const 16)) (global.get $TWOFOLD) (i32.const 72)
      (global.get $LONG_WEIGHTS) (global.get $SHORT_WEIGHTS))
    (call $double (i32.add (global.get $TWOFOLD) (i32.const 16)) (global.get $FOURFOLD) (i32.const 136)
      (global.get $SHORT_WEIGHTS) (global.get $WEIGHTS_END))
    (local.set $at (i32.add (global.get $FOURFOLD) (i32.const 28)))
    (local.set $end (i32.add (local.get $at) (i32.shl (global.get $BLOCK_BYTES) (i32.const 2))))
    (local.set $eighth (f32x4.splat (f32.const 0.125)))
    (loop $next
      (local.set $before (f32x4.abs (v128.load (local.get $at))))
      (local.set $here (f32x4.abs (v128.load offset=4 (local.get $at))))
      (local.set $after (f32x4.abs (v128.load offset=8 (local.get $at))))
      (local.set $slope (f32x4.abs (f32x4.sub (local.get $after) (local.get $before))))
      (local.set $bend
        (f32x4.add (f32x4.sub (local.get $here) (local.get $before)) (f32x4.sub (local.get $here) (local.get $after))))
      (local.set $top
        (f32x4.pmax (local.get $top)
          (f32x4.add (local.get $here)
            (v128.and (f32x4.lt (local.get $slope) (local.get $bend))
              (f32x4.mul (f32x4.mul (local.get $slope) (local.get $eighth))
                (f32x4.div (local.get $slope) (local.get $bend)))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (call $largestLane (local.get $top)))

  ;; For each of `blocks` blocks from `at` on, raises the float at `peaks` to its true peak. Where a quick bound on that
  ;; is no more than `share` of the highest true peak so far, `top`, the bound will do. Returns the new highest.
  ;; Each round looks at the 64 samples around one edge between blocks; a block's bound comes from its two edges.
  (func (export "scan") (param $at i32) (param $blocks i32) (param $peaks i32) (param $share f32) (param $top f32)
    (result f32)
    (local $next i32) (local $end i32) (local $edges i32) (local $peak f32)
    (local $x v128) (local $levels v128) (local $bends v128) (local $edge v128) (local $lastEdge v128)
    ;; One sample more than half a block early, since a second difference starts with the sample before.
    (local.set $next (i32.sub (local.get $at) (i32.const 132)))
    (loop $nextEdge
      (local.set $end (i32.add (local.get $next) (global.get $BLOCK_BYTES)))
      (local.set $levels (local.tee $bends (v128.const i32x4 0 0 0 0)))
      ;; Without their sign bits, floats are ordered as integers are.
      (loop $eightSamples
        (local.set $x (v128.load offset=4 (local.get $next)))
        (local.set $levels (i32x4.max_u (local.get $levels) (i32x4.shl (local.get $x) (i32.const 1))))
        (local.set $bends (i32x4.max_u (local.get $bends) (i32x4.shl
          (f32x4.sub (f32x4.add (v128.load (local.get $next)) (v128.load offset=8 (local.get $next))) (f32x4.add (local.get $x) (local.get $x)))
          (i32.const 1))))
        (local.set $x (v128.load offset=20 (local.get $next)))
        (local.set $levels (i32x4.max_u (local.get $levels) (i32x4.shl (local.get $x) (i32.const 1))))
        (local.set $bends (i32x4.max_u (local.get $bends) (i32x4.shl
          (f32x4.sub (f32x4.add (v128.load offset=16 (local.get $next)) (v128.load offset=24 (local.get $next))) (f32x4.add (local.get $x) (local.get $x)))
          (i32.const 1))))
        (br_if $eightSamples (i32.lt_u (local.tee $next (i32.add (local.get $next) (i32.const 32))) (local.get $end))))
      ;; Lane 0 gets the highest level, and lane 1 the sharpest bend.
      (local.set $edge (i32x4.max_u
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $levels) (local.get $bends))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $levels) (local.get $bends))))
      (local.set $edge (i32x4.max_u (local.get $edge)
        (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $edge) (local.get $edge))))
      (local.set $x (i32x4.shr_u (i32x4.max_u (local.get $edge) (local.get $lastEdge)) (i32.const 1)))
      (local.set $lastEdge (local.get $edge))
      (if (local.get $edges)
        (then
          (local.set $peak
            (f32.add (f32x4.extract_lane 0 (local.get $x)) (f32.mul (global.get $BULGE) (f32x4.extract_lane 1 (local.get $x)))))
          (if (f32.gt (local.get $peak) (f32.mul (local.get $share) (local.get $top)))
            (then (local.set $top (f32.max (local.get $top) (local.tee $peak (call $crest (local.get $at)))))))
          (v128.store32_lane 0 (local.get $peaks) (f32x4.pmax (v128.load32_zero (local.get $peaks)) (f32x4.splat (local.get $peak))))
          (local.set $peaks (i32.add (local.get $peaks) (i32.const 4)))
          (local.set $at (i32.add (local.get $at) (global.get $BLOCK_BYTES)))))
      (br_if $nextEdge (i32.le_u (local.tee $edges (i32.add (local.get $edges) (i32.const 1))) (local.get $blocks))))
    (local.get $top)))
