;; Converts floats to integer PCM. Every function works in whole vectors, so it may overrun its data by 32 bytes.
;; Rounding is exact, halves up: with one extra bit of scale, round(x) is (floor(2x) + 1) >> 1.
(module
  (import "host" "memory" (memory 1))

  (func (export "interleave") (param $left i32) (param $right i32) (param $to i32) (param $frames i32)
    (local $end i32) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $left) (i32.shl (local.get $frames) (i32.const 2))))
    (loop $next
      (local.set $a (v128.load (local.get $left)))
      (local.set $b (v128.load (local.get $right)))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b)))
      (v128.store offset=16 (local.get $to)
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b)))
      (local.set $to (i32.add (local.get $to) (i32.const 32)))
      (local.set $right (i32.add (local.get $right) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $left (i32.add (local.get $left) (i32.const 16))) (local.get $end)))))

  ;; Adding 1.5 * 2^23 leaves a small whole number in a float's low bits, which is quicker than converting it.
  ;; The constants come from memory because V8 would otherwise build them anew in every round.
  (func (export "pack16") (param $from i32) (param $to i32) (param $count i32)
    (local $end i32) (local $scale v128) (local $lowest v128) (local $magic v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $scale (v128.load32_splat (i32.const 0)))
    (local.set $lowest (f32x4.neg (local.get $scale)))
    (local.set $magic (v128.load32_splat (i32.const 4)))
    (loop $next
      (v128.store (local.get $to)
        (i16x8.narrow_i32x4_s
          (i32x4.shr_s
            (i32x4.sub
              (f32x4.add (local.get $magic)
                (f32x4.floor (f32x4.pmin (local.get $scale) (f32x4.pmax (local.get $lowest)
                  (f32x4.mul (v128.load (local.get $from)) (local.get $scale))))))
              (v128.load32_splat (i32.const 8)))
            (i32.const 1))
          (i32x4.shr_s
            (i32x4.sub
              (f32x4.add (local.get $magic)
                (f32x4.floor (f32x4.pmin (local.get $scale) (f32x4.pmax (local.get $lowest)
                  (f32x4.mul (v128.load offset=16 (local.get $from)) (local.get $scale))))))
              (v128.load32_splat (i32.const 8)))
            (i32.const 1))))
      (local.set $to (i32.add (local.get $to) (i32.const 16)))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 32))) (local.get $end)))))

  (func (export "pack24") (param $from i32) (param $to i32) (param $count i32)
    (local $end i32) (local $scale v128) (local $lowest v128) (local $highest v128) (local $one v128) (local $whole v128)
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 2))))
    (local.set $scale (v128.load32_splat (i32.const 12)))
    (local.set $lowest (f32x4.neg (local.get $scale)))
    (local.set $highest (v128.load32_splat (i32.const 16)))
    (local.set $one (v128.load32_splat (i32.const 20)))
    (loop $next
      (local.set $whole
        (i32x4.shr_s
          (i32x4.add (local.get $one)
            (i32x4.trunc_sat_f32x4_s
              (f32x4.floor (f32x4.pmin (local.get $highest) (f32x4.pmax (local.get $lowest)
                (f32x4.mul (v128.load (local.get $from)) (local.get $scale)))))))
          (i32.const 1)))
      (v128.store (local.get $to)
        (i8x16.shuffle 0 1 2 4 5 6 8 9 10 12 13 14 0 0 0 0 (local.get $whole) (local.get $whole)))
      (local.set $to (i32.add (local.get $to) (i32.const 12)))
      (br_if $next (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end)))))

  ;; 2^16; 1.5 * 2^23; that float's bits less one; 2^24; 2^24 - 2; the integer 1.
  (data (i32.const 0) "\00\00\80\47" "\00\00\40\4b" "\ff\ff\3f\4b" "\00\00\80\4b" "\fe\ff\7f\4b" "\01\00\00\00"))
