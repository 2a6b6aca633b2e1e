;; The loops over a block's samples that find a predictor and apply it. Samples are 32-bit integers. Most functions
;; work in whole vectors, so they may read and write a little past the end. workspace.ts lays out the memory.
(module
  (import "host" "memory" (memory 1))

  ;; Takes one channel out of interleaved little-endian samples that are `spare` bits short of a word.
  (func (export "unpack") (param $from i32) (param $stride i32) (param $to i32) (param $count i32) (param $spare i32)
    (loop $next
      (i32.store (local.get $to)
        (i32.shr_s (i32.shl (i32.load (local.get $from)) (local.get $spare)) (local.get $spare)))
      (local.set $from (i32.add (local.get $from) (local.get $stride)))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  ;; The same for both channels of 16-bit stereo. The right one goes `stride` bytes after the left.
  (func (export "unpackPairs") (param $from i32) (param $to i32) (param $stride i32) (param $count i32)
    (local $pairs v128)
    (loop $next
      (local.set $pairs (v128.load (local.get $from)))
      (v128.store (local.get $to) (i32x4.shr_s (i32x4.shl (local.get $pairs) (i32.const 16)) (i32.const 16)))
      (v128.store (i32.add (local.get $to) (local.get $stride)) (i32x4.shr_s (local.get $pairs) (i32.const 16)))
      (local.set $from (i32.add (local.get $from) (i32.const 16)))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; Four signals lie `stride` bytes apart: left, right, and then the mean and the difference that this writes.
  (func (export "midAndSide") (param $at i32) (param $stride i32) (param $count i32)
    (local $mid i32) (local $left v128) (local $right v128)
    (loop $next
      (local.set $left (v128.load (local.get $at)))
      (local.set $right (v128.load (i32.add (local.get $at) (local.get $stride))))
      (local.set $mid (i32.add (local.get $at) (i32.shl (local.get $stride) (i32.const 1))))
      (v128.store (local.get $mid) (i32x4.shr_s (i32x4.add (local.get $left) (local.get $right)) (i32.const 1)))
      (v128.store (i32.add (local.get $mid) (local.get $stride)) (i32x4.sub (local.get $left) (local.get $right)))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  (func $allLanes (param $lanes v128) (result f64)
    (f64.promote_f32
      (f32.add
        (f32.add (f32x4.extract_lane 0 (local.get $lanes)) (f32x4.extract_lane 1 (local.get $lanes)))
        (f32.add (f32x4.extract_lane 2 (local.get $lanes)) (f32x4.extract_lane 3 (local.get $lanes))))))

  (func $bothLanes (param $lanes v128) (result f64)
    (f64.add (f64x2.extract_lane 0 (local.get $lanes)) (f64x2.extract_lane 1 (local.get $lanes))))

  ;; For the fixed predictors of orders 0 to 4, the sum of the errors' magnitudes over four samples in every twenty,
  ;; as five doubles. Each order's error is the change in that of the order below; the `back` values are those of
  ;; earlier samples.
  (func (export "fixedErrors") (param $at i32) (param $count i32) (param $sums i32)
    (local $e0 v128) (local $e1 v128) (local $e2 v128) (local $e3 v128) (local $e4 v128)
    (local $back1 v128) (local $back2 v128) (local $back3 v128)
    (local $sum0 v128) (local $sum1 v128) (local $sum2 v128) (local $sum3 v128) (local $sum4 v128)
    (loop $next
      (local.set $e0 (v128.load offset=16 (local.get $at)))
      (local.set $e1 (i32x4.sub (local.get $e0) (v128.load offset=12 (local.get $at))))
      (local.set $back1 (i32x4.sub (v128.load offset=12 (local.get $at)) (v128.load offset=8 (local.get $at))))
      (local.set $back2 (i32x4.sub (v128.load offset=8 (local.get $at)) (v128.load offset=4 (local.get $at))))
      (local.set $back3 (i32x4.sub (v128.load offset=4 (local.get $at)) (v128.load (local.get $at))))
      (local.set $e2 (i32x4.sub (local.get $e1) (local.get $back1)))
      (local.set $back1 (i32x4.sub (local.get $back1) (local.get $back2)))
      (local.set $back2 (i32x4.sub (local.get $back2) (local.get $back3)))
      (local.set $e3 (i32x4.sub (local.get $e2) (local.get $back1)))
      (local.set $e4 (i32x4.sub (local.get $e3) (i32x4.sub (local.get $back1) (local.get $back2))))
      (local.set $sum0 (f32x4.add (local.get $sum0) (f32x4.convert_i32x4_s (i32x4.abs (local.get $e0)))))
      (local.set $sum1 (f32x4.add (local.get $sum1) (f32x4.convert_i32x4_s (i32x4.abs (local.get $e1)))))
      (local.set $sum2 (f32x4.add (local.get $sum2) (f32x4.convert_i32x4_s (i32x4.abs (local.get $e2)))))
      (local.set $sum3 (f32x4.add (local.get $sum3) (f32x4.convert_i32x4_s (i32x4.abs (local.get $e3)))))
      (local.set $sum4 (f32x4.add (local.get $sum4) (f32x4.convert_i32x4_s (i32x4.abs (local.get $e4)))))
      (local.set $at (i32.add (local.get $at) (i32.const 80)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 20))) (i32.const 4))))
    (f64.store (local.get $sums) (call $allLanes (local.get $sum0)))
    (f64.store offset=8 (local.get $sums) (call $allLanes (local.get $sum1)))
    (f64.store offset=16 (local.get $sums) (call $allLanes (local.get $sum2)))
    (f64.store offset=24 (local.get $sums) (call $allLanes (local.get $sum3)))
    (f64.store offset=32 (local.get $sums) (call $allLanes (local.get $sum4))))

  ;; Writes the samples as doubles: as they are at `plain`, and times the window at `windowed`.
  (func (export "widen") (param $at i32) (param $count i32) (param $window i32) (param $plain i32) (param $windowed i32)
    (local $offset i32) (local $x v128)
    (loop $next
      (local.set $x (f64x2.convert_low_i32x4_s (v128.load64_zero (local.get $at))))
      (v128.store (i32.add (local.get $plain) (local.get $offset)) (local.get $x))
      (v128.store (i32.add (local.get $windowed) (local.get $offset))
        (f64x2.mul (local.get $x) (v128.load (i32.add (local.get $window) (local.get $offset)))))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (local.set $offset (i32.add (local.get $offset) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 2))) (i32.const 0)))))

  ;; Three lags of the autocorrelation, of doubles that are followed by zeros. `later` lies the first lag past `at`.
  ;; With all nine in one loop, V8 runs out of registers.
  (func (export "correlate") (param $at i32) (param $later i32) (param $count i32) (param $sums i32)
    (local $x v128) (local $r0 v128) (local $r1 v128) (local $r2 v128)
    (loop $next
      (local.set $x (v128.load (local.get $at)))
      (local.set $r0 (f64x2.add (local.get $r0) (f64x2.mul (local.get $x) (v128.load (local.get $later)))))
      (local.set $r1 (f64x2.add (local.get $r1) (f64x2.mul (local.get $x) (v128.load offset=8 (local.get $later)))))
      (local.set $r2 (f64x2.add (local.get $r2) (f64x2.mul (local.get $x) (v128.load offset=16 (local.get $later)))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $later (i32.add (local.get $later) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 2))) (i32.const 0))))
    (f64.store (local.get $sums) (call $bothLanes (local.get $r0)))
    (f64.store offset=8 (local.get $sums) (call $bothLanes (local.get $r1)))
    (f64.store offset=16 (local.get $sums) (call $bothLanes (local.get $r2))))

  ;; Writes the low 16 bits of each sample, with those of the one before it above them. Gives a bound on their magnitudes.
  (func (export "pairUp") (param $at i32) (param $count i32) (param $to i32) (result i32)
    (local $x v128) (local $top v128)
    (loop $next
      (local.set $top (i32x4.max_u (local.get $top) (i32x4.abs (local.tee $x (v128.load (local.get $at))))))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 1 18 19 4 5 22 23 8 9 26 27 12 13 30 31 (local.get $x)
          (i32x4.shl (v128.load (i32.sub (local.get $at) (i32.const 4))) (i32.const 16))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0))))
    (local.set $top (i32x4.max_u (local.get $top) (i8x16.shuffle 8 9 10 11 12 13 14 15 0 1 2 3 4 5 6 7 (local.get $top) (local.get $top))))
    (i32x4.extract_lane 0
      (i32x4.max_u (local.get $top) (i8x16.shuffle 4 5 6 7 0 1 2 3 4 5 6 7 0 1 2 3 (local.get $top) (local.get $top)))))

  ;; As `foldErrors`, four at a time, for what `pairUp` wrote and for 16-bit coefficients. The sums must fit in 32 bits.
  (func (export "foldShortErrors") (param $at i32) (param $count i32) (param $coefficients i32) (param $shift i32) (param $to i32)
    (local $c1 v128) (local $c3 v128) (local $c5 v128) (local $c7 v128) (local $error v128)
    (local.set $c1 (v128.load32_splat (local.get $coefficients)))
    (local.set $c3 (v128.load32_splat offset=4 (local.get $coefficients)))
    (local.set $c5 (v128.load32_splat offset=8 (local.get $coefficients)))
    (local.set $c7 (v128.load32_splat offset=12 (local.get $coefficients)))
    (local.set $at (i32.sub (local.get $at) (i32.const 28)))
    (loop $next
      (local.set $error
        (i32x4.sub (i32x4.shr_s (i32x4.shl (v128.load offset=28 (local.get $at)) (i32.const 16)) (i32.const 16))
          (i32x4.shr_s
            (i32x4.add
              (i32x4.add
                (i32x4.dot_i16x8_s (local.get $c1) (v128.load offset=24 (local.get $at)))
                (i32x4.dot_i16x8_s (local.get $c3) (v128.load offset=16 (local.get $at))))
              (i32x4.add
                (i32x4.dot_i16x8_s (local.get $c5) (v128.load offset=8 (local.get $at)))
                (i32x4.dot_i16x8_s (local.get $c7) (v128.load (local.get $at)))))
            (local.get $shift))))
      (v128.store (local.get $to)
        (v128.xor (i32x4.shl (local.get $error) (i32.const 1)) (i32x4.shr_s (local.get $error) (i32.const 31))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 4))) (i32.const 0)))))

  ;; Predicts each of the doubles at `at` from the eight before it, which doubles do exactly, and writes the errors as
  ;; integers: 0, -1, 1, -2… become 0, 1, 2, 3… Returns the largest error's magnitude.
  (func (export "foldErrors") (param $at i32) (param $count i32) (param $weights i32) (param $to i32) (result f64)
    (local $w1 v128) (local $w2 v128) (local $w3 v128) (local $w4 v128)
    (local $w5 v128) (local $w6 v128) (local $w7 v128) (local $w8 v128)
    (local $error v128) (local $highest v128) (local $lowest v128) (local $magic v128)
    (local.set $w1 (v128.load64_splat (local.get $weights)))
    (local.set $w2 (v128.load64_splat offset=8 (local.get $weights)))
    (local.set $w3 (v128.load64_splat offset=16 (local.get $weights)))
    (local.set $w4 (v128.load64_splat offset=24 (local.get $weights)))
    (local.set $w5 (v128.load64_splat offset=32 (local.get $weights)))
    (local.set $w6 (v128.load64_splat offset=40 (local.get $weights)))
    (local.set $w7 (v128.load64_splat offset=48 (local.get $weights)))
    (local.set $w8 (v128.load64_splat offset=56 (local.get $weights)))
    ;; Adding 1.5 * 2^52 leaves a whole number in a double's low bits.
    (local.set $magic (f64x2.splat (f64.const 0x1.8p52)))
    (local.set $at (i32.sub (local.get $at) (i32.const 64)))
    (loop $next
      (local.set $error
        (f64x2.sub (v128.load offset=64 (local.get $at))
          (f64x2.floor
            (f64x2.add
              (f64x2.add
                (f64x2.add
                  (f64x2.mul (local.get $w1) (v128.load offset=56 (local.get $at)))
                  (f64x2.mul (local.get $w2) (v128.load offset=48 (local.get $at))))
                (f64x2.add
                  (f64x2.mul (local.get $w3) (v128.load offset=40 (local.get $at)))
                  (f64x2.mul (local.get $w4) (v128.load offset=32 (local.get $at)))))
              (f64x2.add
                (f64x2.add
                  (f64x2.mul (local.get $w5) (v128.load offset=24 (local.get $at)))
                  (f64x2.mul (local.get $w6) (v128.load offset=16 (local.get $at))))
                (f64x2.add
                  (f64x2.mul (local.get $w7) (v128.load offset=8 (local.get $at)))
                  (f64x2.mul (local.get $w8) (v128.load (local.get $at)))))))))
      (local.set $highest (f64x2.pmax (local.get $highest) (local.get $error)))
      (local.set $lowest (f64x2.pmin (local.get $lowest) (local.get $error)))
      (local.set $error (f64x2.add (local.get $error) (local.get $magic)))
      (local.set $error (i8x16.shuffle 0 1 2 3 8 9 10 11 0 1 2 3 8 9 10 11 (local.get $error) (local.get $error)))
      (v128.store64_lane 0 (local.get $to)
        (v128.xor (i32x4.shl (local.get $error) (i32.const 1)) (i32x4.shr_s (local.get $error) (i32.const 31))))
      (local.set $at (i32.add (local.get $at) (i32.const 16)))
      (local.set $to (i32.add (local.get $to) (i32.const 8)))
      (br_if $next (i32.gt_s (local.tee $count (i32.sub (local.get $count) (i32.const 2))) (i32.const 0))))
    (local.set $highest (f64x2.pmax (local.get $highest) (f64x2.neg (local.get $lowest))))
    (f64.max (f64x2.extract_lane 0 (local.get $highest)) (f64x2.extract_lane 1 (local.get $highest)))))
