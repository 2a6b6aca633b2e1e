;; Convolution with no delay, a sample at a time, in 32-bit floats. convolutionLayout.ts names the parts of its block.
;;
;; Time is cut into blocks of 64 samples, those are grouped into blocks of 1,024, and those into blocks of 16,384.
;; Take an input and a later output. If they share a block of 64, the input is added in directly as it arrives.
;; Otherwise there is one level at which they lie in different blocks of the same parent (the top level's parent is
;; all time). At each boundary, a level works out by FFT what the finished blocks of its parent add to its next block.
;;
;; A block of B real samples is taken as a polynomial modulo X^B - i. That is a negacyclic convolution of length 2B,
;; folded into B complex numbers, so no step is needed to untangle a real transform. Each stage splits a modulus
;; X^4m - r^4 into four, X^m - r * {1, -1, i, -i}. Spectra are only multiplied, so their order doesn't matter.
;; Complex numbers lie in groups of 32 bytes: four real parts, then four imaginary ones.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (global $SMALLEST_BLOCK i32 (i32.const 64))
  (global $LARGEST_BLOCK i32 (i32.const 16384))
  (global $BLOCKS_IN_PARENT i32 (i32.const 16))
  ;; A response of more blocks than this is cheaper with one more level.
  (global $MOST_TOP_BLOCKS i32 (i32.const 32))
  ;; r, r^2 and r^3, each as a vector of real parts and one of imaginary parts.
  (global $TWIDDLE_BYTES i32 (i32.const 96))
  ;; Smaller samples and taps count as 0, so that no product is one of the slow denormal numbers.
  (global $NEGLIGIBLE f64 (f64.const 1e-15))

  (func $asFloat (param $value f64) (result f32)
    (select (f32.const 0) (f32.demote_f64 (local.get $value)) (f64.lt (f64.abs (local.get $value)) (global.get $NEGLIGIBLE))))

  ;; A square root of a complex number of size 1.
  (func $root (param $x f64) (param $y f64) (result f64 f64)
    (local $larger f64) (local $smaller f64)
    (local.set $larger (f64.sqrt (f64.mul (f64.const 0.5) (f64.add (f64.const 1) (f64.abs (local.get $x))))))
    (local.set $smaller (f64.div (local.get $y) (f64.add (local.get $larger) (local.get $larger))))
    (select (local.get $larger) (local.get $smaller) (f64.ge (local.get $x) (f64.const 0)))
    (select (local.get $smaller) (local.get $larger) (f64.ge (local.get $x) (f64.const 0))))

  (func $setTwiddle (param $at i32) (param $inOneLane i32) (param $value f64)
    (if (local.get $inOneLane)
      (then (f32.store (local.get $at) (f32.demote_f64 (local.get $value))))
      (else (v128.store (local.get $at) (f32x4.splat (f32.demote_f64 (local.get $value)))))))

  ;; Fills in the twiddles of the modulus X^m - (x + iy) and of all that it splits into. Moduli are numbered as in a
  ;; heap. Those of the last stage, from `firstLeaf` on, share an entry between four, one in each lane.
  (func $tabulate (param $table i32) (param $node i32) (param $firstLeaf i32) (param $x f64) (param $y f64)
    (local $x2 f64) (local $y2 f64) (local $leaf i32) (local $isLeaf i32) (local $at i32)
    (call $root (local.get $x) (local.get $y)) (local.set $y2) (local.set $x2)
    (call $root (local.get $x2) (local.get $y2)) (local.set $y) (local.set $x)
    (local.set $isLeaf (i32.ge_s (local.tee $leaf (i32.sub (local.get $node) (local.get $firstLeaf))) (i32.const 0)))
    (local.set $at (i32.add (local.get $table) (select
      (i32.add (i32.mul (i32.add (local.get $firstLeaf) (i32.shr_u (local.get $leaf) (i32.const 2))) (global.get $TWIDDLE_BYTES))
        (i32.shl (i32.and (local.get $leaf) (i32.const 3)) (i32.const 2)))
      (i32.mul (local.get $node) (global.get $TWIDDLE_BYTES))
      (local.get $isLeaf))))
    (call $setTwiddle (local.get $at) (local.get $isLeaf) (local.get $x))
    (call $setTwiddle (i32.add (local.get $at) (i32.const 16)) (local.get $isLeaf) (local.get $y))
    (call $setTwiddle (i32.add (local.get $at) (i32.const 32)) (local.get $isLeaf) (local.get $x2))
    (call $setTwiddle (i32.add (local.get $at) (i32.const 48)) (local.get $isLeaf) (local.get $y2))
    (call $setTwiddle (i32.add (local.get $at) (i32.const 64)) (local.get $isLeaf)
      (f64.sub (f64.mul (local.get $x) (local.get $x2)) (f64.mul (local.get $y) (local.get $y2))))
    (call $setTwiddle (i32.add (local.get $at) (i32.const 80)) (local.get $isLeaf)
      (f64.add (f64.mul (local.get $x) (local.get $y2)) (f64.mul (local.get $y) (local.get $x2))))
    (if (local.get $isLeaf) (then (return)))
    (local.set $node (i32.shl (local.get $node) (i32.const 2)))
    (call $tabulate (local.get $table) (i32.add (local.get $node) (i32.const 1)) (local.get $firstLeaf) (local.get $x) (local.get $y))
    (call $tabulate (local.get $table) (i32.add (local.get $node) (i32.const 2)) (local.get $firstLeaf) (f64.neg (local.get $x)) (f64.neg (local.get $y)))
    (call $tabulate (local.get $table) (i32.add (local.get $node) (i32.const 3)) (local.get $firstLeaf) (f64.neg (local.get $y)) (local.get $x))
    (call $tabulate (local.get $table) (i32.add (local.get $node) (i32.const 4)) (local.get $firstLeaf) (local.get $y) (f64.neg (local.get $x))))

  ;; One stage over the bytes from `a` to `end`. Each modulus has four quarters, a to d, and takes the next twiddles.
  (func $split (param $a i32) (param $end i32) (param $quarter i32) (param $twiddles i32)
    (local $b i32) (local $c i32) (local $d i32) (local $stop i32) (local $x v128) (local $y v128)
    (local $bx v128) (local $by v128) (local $cx v128) (local $cy v128) (local $dx v128) (local $dy v128)
    (loop $moduli
      (local.set $stop (i32.add (local.get $a) (local.get $quarter)))
      (loop $groups
        (local.set $b (i32.add (local.get $a) (local.get $quarter)))
        (local.set $c (i32.add (local.get $b) (local.get $quarter)))
        (local.set $d (i32.add (local.get $c) (local.get $quarter)))
        ;; b, c and d are turned by r, r^2 and r^3.
        (local.set $x (v128.load (local.get $b)))
        (local.set $y (v128.load offset=16 (local.get $b)))
        (local.set $bx (f32x4.sub (f32x4.mul (local.get $x) (v128.load (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=16 (local.get $twiddles)))))
        (local.set $by (f32x4.add (f32x4.mul (local.get $y) (v128.load (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=16 (local.get $twiddles)))))
        (local.set $x (v128.load (local.get $c)))
        (local.set $y (v128.load offset=16 (local.get $c)))
        (local.set $cx (f32x4.sub (f32x4.mul (local.get $x) (v128.load offset=32 (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=48 (local.get $twiddles)))))
        (local.set $cy (f32x4.add (f32x4.mul (local.get $y) (v128.load offset=32 (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=48 (local.get $twiddles)))))
        (local.set $x (v128.load (local.get $d)))
        (local.set $y (v128.load offset=16 (local.get $d)))
        (local.set $dx (f32x4.sub (f32x4.mul (local.get $x) (v128.load offset=64 (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=80 (local.get $twiddles)))))
        (local.set $dy (f32x4.add (f32x4.mul (local.get $y) (v128.load offset=64 (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=80 (local.get $twiddles)))))
        (local.set $x (v128.load (local.get $a)))
        (local.set $y (v128.load offset=16 (local.get $a)))
        ;; (a + c) ± (b + d), then (a - c) ± i (b - d).
        (v128.store (local.get $a) (f32x4.add (f32x4.add (local.get $x) (local.get $cx)) (f32x4.add (local.get $bx) (local.get $dx))))
        (v128.store (local.get $b) (f32x4.sub (f32x4.add (local.get $x) (local.get $cx)) (f32x4.add (local.get $bx) (local.get $dx))))
        (v128.store offset=16 (local.get $a) (f32x4.add (f32x4.add (local.get $y) (local.get $cy)) (f32x4.add (local.get $by) (local.get $dy))))
        (v128.store offset=16 (local.get $b) (f32x4.sub (f32x4.add (local.get $y) (local.get $cy)) (f32x4.add (local.get $by) (local.get $dy))))
        (v128.store (local.get $c) (f32x4.sub (f32x4.sub (local.get $x) (local.get $cx)) (f32x4.sub (local.get $by) (local.get $dy))))
        (v128.store (local.get $d) (f32x4.add (f32x4.sub (local.get $x) (local.get $cx)) (f32x4.sub (local.get $by) (local.get $dy))))
        (v128.store offset=16 (local.get $c) (f32x4.add (f32x4.sub (local.get $y) (local.get $cy)) (f32x4.sub (local.get $bx) (local.get $dx))))
        (v128.store offset=16 (local.get $d) (f32x4.sub (f32x4.sub (local.get $y) (local.get $cy)) (f32x4.sub (local.get $bx) (local.get $dx))))
        (br_if $groups (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 32))) (local.get $stop))))
      (local.set $twiddles (i32.add (local.get $twiddles) (global.get $TWIDDLE_BYTES)))
      (br_if $moduli (i32.lt_u (local.tee $a (i32.add (local.get $d) (i32.const 32))) (local.get $end)))))

  ;; Undoes `$split`, but for a factor of 4.
  (func $join (param $a i32) (param $end i32) (param $quarter i32) (param $twiddles i32)
    (local $b i32) (local $c i32) (local $d i32) (local $stop i32) (local $x v128) (local $y v128)
    (local $sx v128) (local $sy v128) (local $tx v128) (local $ty v128) (local $px v128) (local $py v128) (local $qx v128) (local $qy v128)
    (loop $moduli
      (local.set $stop (i32.add (local.get $a) (local.get $quarter)))
      (loop $groups
        (local.set $b (i32.add (local.get $a) (local.get $quarter)))
        (local.set $c (i32.add (local.get $b) (local.get $quarter)))
        (local.set $d (i32.add (local.get $c) (local.get $quarter)))
        ;; s and p are a ± b; t and q are c ± d.
        (local.set $sx (f32x4.add (local.tee $x (v128.load (local.get $a))) (local.tee $y (v128.load (local.get $b)))))
        (local.set $px (f32x4.sub (local.get $x) (local.get $y)))
        (local.set $sy (f32x4.add (local.tee $x (v128.load offset=16 (local.get $a))) (local.tee $y (v128.load offset=16 (local.get $b)))))
        (local.set $py (f32x4.sub (local.get $x) (local.get $y)))
        (local.set $tx (f32x4.add (local.tee $x (v128.load (local.get $c))) (local.tee $y (v128.load (local.get $d)))))
        (local.set $qx (f32x4.sub (local.get $x) (local.get $y)))
        (local.set $ty (f32x4.add (local.tee $x (v128.load offset=16 (local.get $c))) (local.tee $y (v128.load offset=16 (local.get $d)))))
        (local.set $qy (f32x4.sub (local.get $x) (local.get $y)))
        (v128.store (local.get $a) (f32x4.add (local.get $sx) (local.get $tx)))
        (v128.store offset=16 (local.get $a) (f32x4.add (local.get $sy) (local.get $ty)))
        ;; p - iq, s - t and p + iq are turned back by r, r^2 and r^3.
        (local.set $x (f32x4.add (local.get $px) (local.get $qy)))
        (local.set $y (f32x4.sub (local.get $py) (local.get $qx)))
        (v128.store (local.get $b) (f32x4.add (f32x4.mul (local.get $x) (v128.load (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=16 (local.get $twiddles)))))
        (v128.store offset=16 (local.get $b) (f32x4.sub (f32x4.mul (local.get $y) (v128.load (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=16 (local.get $twiddles)))))
        (local.set $x (f32x4.sub (local.get $sx) (local.get $tx)))
        (local.set $y (f32x4.sub (local.get $sy) (local.get $ty)))
        (v128.store (local.get $c) (f32x4.add (f32x4.mul (local.get $x) (v128.load offset=32 (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=48 (local.get $twiddles)))))
        (v128.store offset=16 (local.get $c) (f32x4.sub (f32x4.mul (local.get $y) (v128.load offset=32 (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=48 (local.get $twiddles)))))
        (local.set $x (f32x4.sub (local.get $px) (local.get $qy)))
        (local.set $y (f32x4.add (local.get $py) (local.get $qx)))
        (v128.store (local.get $d) (f32x4.add (f32x4.mul (local.get $x) (v128.load offset=64 (local.get $twiddles))) (f32x4.mul (local.get $y) (v128.load offset=80 (local.get $twiddles)))))
        (v128.store offset=16 (local.get $d) (f32x4.sub (f32x4.mul (local.get $y) (v128.load offset=64 (local.get $twiddles))) (f32x4.mul (local.get $x) (v128.load offset=80 (local.get $twiddles)))))
        (br_if $groups (i32.lt_u (local.tee $a (i32.add (local.get $a) (i32.const 32))) (local.get $stop))))
      (local.set $twiddles (i32.add (local.get $twiddles) (global.get $TWIDDLE_BYTES)))
      (br_if $moduli (i32.lt_u (local.tee $a (i32.add (local.get $d) (i32.const 32))) (local.get $end)))))

  ;; Before the last stage a modulus fills one group. Transposing four groups gives each of them a lane instead.
  (func $transpose (param $at i32) (param $end i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128) (local $low v128) (local $high v128)
    (loop $squares
      (local.set $a (v128.load (local.get $at)))
      (local.set $b (v128.load offset=32 (local.get $at)))
      (local.set $c (v128.load offset=64 (local.get $at)))
      (local.set $d (v128.load offset=96 (local.get $at)))
      (local.set $low (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b)))
      (local.set $high (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $c) (local.get $d)))
      (v128.store (local.get $at) (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $low) (local.get $high)))
      (v128.store offset=32 (local.get $at) (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $low) (local.get $high)))
      (local.set $low (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b)))
      (local.set $high (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $c) (local.get $d)))
      (v128.store offset=64 (local.get $at) (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $low) (local.get $high)))
      (v128.store offset=96 (local.get $at) (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $low) (local.get $high)))
      ;; From the real parts to the imaginary ones, and from those to the next four groups.
      (local.set $at (i32.add (local.get $at) (select (i32.const 112) (i32.const 16) (i32.and (i32.sub (local.get $end) (local.get $at)) (i32.const 16)))))
      (br_if $squares (i32.lt_u (local.get $at) (local.get $end)))))

  ;; The twiddles of the stage whose quarters have that many bytes. Earlier stages have 1 + 4 + 16 + … entries.
  (func $twiddlesOf (param $table i32) (param $bytes i32) (param $quarter i32) (result i32)
    (i32.add (local.get $table) (i32.mul (global.get $TWIDDLE_BYTES)
      (i32.div_u (i32.shr_u (local.get $bytes) (i32.ctz (local.get $quarter))) (i32.const 12)))))

  (func $forward (param $at i32) (param $bytes i32) (param $table i32)
    (local $end i32) (local $quarter i32)
    (local.set $end (i32.add (local.get $at) (local.tee $quarter (local.get $bytes))))
    (loop $stages
      (local.set $quarter (i32.shr_u (local.get $quarter) (i32.const 2)))
      (call $split (local.get $at) (local.get $end) (local.get $quarter) (call $twiddlesOf (local.get $table) (local.get $bytes) (local.get $quarter)))
      (br_if $stages (i32.gt_u (local.get $quarter) (i32.const 32))))
    (call $transpose (local.get $at) (local.get $end))
    (call $split (local.get $at) (local.get $end) (i32.const 32) (call $twiddlesOf (local.get $table) (local.get $bytes) (i32.const 8))))

  (func $backward (param $at i32) (param $bytes i32) (param $table i32)
    (local $end i32) (local $quarter i32)
    (local.set $end (i32.add (local.get $at) (local.get $bytes)))
    (call $join (local.get $at) (local.get $end) (local.tee $quarter (i32.const 32)) (call $twiddlesOf (local.get $table) (local.get $bytes) (i32.const 8)))
    (call $transpose (local.get $at) (local.get $end))
    (loop $stages
      (call $join (local.get $at) (local.get $end) (local.get $quarter) (call $twiddlesOf (local.get $table) (local.get $bytes) (local.get $quarter)))
      (br_if $stages (i32.lt_u (local.tee $quarter (i32.shl (local.get $quarter) (i32.const 2))) (local.get $bytes)))))

  ;; A level's spectra are interleaved in tiles of 64 bytes, so that they are read in one sweep. This puts one among them.
  (func $interleave (param $to i32) (param $rowBytes i32) (param $from i32) (param $bytes i32)
    (loop $tiles
      (v128.store (local.get $to) (v128.load (local.get $from)))
      (v128.store offset=16 (local.get $to) (v128.load offset=16 (local.get $from)))
      (v128.store offset=32 (local.get $to) (v128.load offset=32 (local.get $from)))
      (v128.store offset=48 (local.get $to) (v128.load offset=48 (local.get $from)))
      (local.set $to (i32.add (local.get $to) (local.get $rowBytes)))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $tiles (local.tee $bytes (i32.sub (local.get $bytes) (i32.const 64))))))

  ;; The sum of each held spectrum times its partition of the response. A row of tiles is a ring, which begins `newest` bytes in.
  (func $sumProducts (param $sum i32) (param $bytes i32) (param $inputs i32) (param $responses i32) (param $rowBytes i32) (param $newest i32) (param $heldBytes i32)
    (local $end i32) (local $a i32) (local $b i32) (local $stop i32) (local $ringEnd i32) (local $ax v128) (local $ay v128) (local $bx v128) (local $by v128)
    (local $x0 v128) (local $y0 v128) (local $x1 v128) (local $y1 v128)
    (local.set $end (i32.add (local.get $sum) (local.get $bytes)))
    (loop $groups
      (local.set $x0 (local.tee $x1 (local.tee $y0 (local.tee $y1 (v128.const i32x4 0 0 0 0)))))
      (local.set $a (i32.add (local.get $inputs) (local.get $newest)))
      (local.set $ringEnd (i32.add (local.get $inputs) (local.get $rowBytes)))
      (local.set $stop (i32.add (local.tee $b (local.get $responses)) (local.get $heldBytes)))
      (loop $partitions
        (local.set $ax (v128.load (local.get $a))) (local.set $ay (v128.load offset=16 (local.get $a)))
        (local.set $bx (v128.load (local.get $b))) (local.set $by (v128.load offset=16 (local.get $b)))
        (local.set $x0 (f32x4.add (local.get $x0) (f32x4.sub (f32x4.mul (local.get $ax) (local.get $bx)) (f32x4.mul (local.get $ay) (local.get $by)))))
        (local.set $y0 (f32x4.add (local.get $y0) (f32x4.add (f32x4.mul (local.get $ax) (local.get $by)) (f32x4.mul (local.get $ay) (local.get $bx)))))
        (local.set $ax (v128.load offset=32 (local.get $a))) (local.set $ay (v128.load offset=48 (local.get $a)))
        (local.set $bx (v128.load offset=32 (local.get $b))) (local.set $by (v128.load offset=48 (local.get $b)))
        (local.set $x1 (f32x4.add (local.get $x1) (f32x4.sub (f32x4.mul (local.get $ax) (local.get $bx)) (f32x4.mul (local.get $ay) (local.get $by)))))
        (local.set $y1 (f32x4.add (local.get $y1) (f32x4.add (f32x4.mul (local.get $ax) (local.get $by)) (f32x4.mul (local.get $ay) (local.get $bx)))))
        (local.set $a (i32.add (local.get $a) (i32.const 64)))
        (local.set $a (select (local.get $inputs) (local.get $a) (i32.eq (local.get $a) (local.get $ringEnd))))
        (br_if $partitions (i32.lt_u (local.tee $b (i32.add (local.get $b) (i32.const 64))) (local.get $stop))))
      (v128.store (local.get $sum) (local.get $x0)) (v128.store offset=16 (local.get $sum) (local.get $y0))
      (v128.store offset=32 (local.get $sum) (local.get $x1)) (v128.store offset=48 (local.get $sum) (local.get $y1))
      (local.set $inputs (local.get $ringEnd))
      (local.set $responses (i32.add (local.get $responses) (local.get $rowBytes)))
      (br_if $groups (i32.lt_u (local.tee $sum (i32.add (local.get $sum) (i32.const 64))) (local.get $end)))))

  (func $topBlock (param $taps i32) (result i32)
    (local $block i32)
    (local.set $block (global.get $SMALLEST_BLOCK))
    (loop $levels
      (if (i32.and (i32.lt_u (local.get $block) (global.get $LARGEST_BLOCK))
            (i32.gt_u (local.get $taps) (i32.mul (local.get $block) (global.get $MOST_TOP_BLOCKS))))
        (then (local.set $block (i32.mul (local.get $block) (global.get $BLOCKS_IN_PARENT))) (br $levels))))
    (local.get $block))

  (func $partitions (param $taps i32) (param $block i32) (result i32)
    (select
      (i32.add (i32.div_u (local.get $taps) (local.get $block)) (i32.const 1))
      (i32.sub (global.get $BLOCKS_IN_PARENT) (i32.const 1))
      (i32.eq (local.get $block) (call $topBlock (local.get $taps)))))

  ;; For each sample of its block, a level has 14 bytes of twiddles (16 are set aside), 4 pending, and 8 for each
  ;; spectrum. The top level's block also has 4 of history and 8 of work.
  (func $sideBytes (param $taps i32) (result i32)
    (local $block i32) (local $bytes i32)
    (local.set $block (call $topBlock (local.get $taps)))
    (local.set $bytes (i32.add (i32.const @SIDE.history) (i32.mul (local.get $block) (i32.const 12))))
    (loop $levels
      (local.set $bytes (i32.add (local.get $bytes) (i32.mul (local.get $block)
        (i32.add (i32.const 20) (i32.shl (call $partitions (local.get $taps) (local.get $block)) (i32.const 4))))))
      (br_if $levels (i32.ge_u (local.tee $block (i32.div_u (local.get $block) (global.get $BLOCKS_IN_PARENT))) (global.get $SMALLEST_BLOCK))))
    (local.get $bytes))

  (func (export "convolutionBytes") (param $taps f64) (result f64)
    (local.set $taps (f64.min (local.get $taps) (f64.const 0x4000000)))
    (f64.add (f64.add (f64.const @CONVOLVER.responses) (f64.mul (local.get $taps) (f64.const 16)))
      (f64.mul (f64.const 2) (f64.convert_i32_u (call $sideBytes (i32.trunc_f64_u (local.get $taps)))))))

  (func $tap (param $response i32) (param $taps i32) (param $index i32) (result f32)
    (if (i32.ge_u (local.get $index) (local.get $taps)) (then (return (f32.const 0))))
    (call $asFloat (f64.load (i32.add (local.get $response) (i32.shl (local.get $index) (i32.const 3))))))

  ;; Partition q carries a block to the one q + 1 blocks later. Its real parts are the taps from q + 1 blocks on, and
  ;; its imaginary parts those of the block before, negated: the wrap-around negates them again.
  (func $transformResponse (param $side i32) (param $level i32) (param $response i32) (param $taps i32)
    (local $block i32) (local $index i32) (local $work i32) (local $at i32) (local $scale f32)
    (local.set $block (i32.load offset=@LEVEL.blockSamples (local.get $level)))
    (local.set $scale (f32.div (f32.const 1) (f32.convert_i32_u (local.get $block))))
    (local.set $work (i32.add (local.get $side) (i32.load offset=@SIDE.work (local.get $side))))
    (loop $entries
      (local.set $at (i32.and (local.get $index) (i32.sub (local.get $block) (i32.const 1))))
      (local.set $at (i32.add (local.get $work) (i32.shl (i32.add (local.get $at) (i32.and (local.get $at) (i32.const -4))) (i32.const 2))))
      (f32.store (local.get $at)
        (f32.mul (local.get $scale) (call $tap (local.get $response) (local.get $taps) (i32.add (local.get $index) (local.get $block)))))
      (f32.store offset=16 (local.get $at)
        (f32.mul (f32.neg (local.get $scale)) (call $tap (local.get $response) (local.get $taps) (local.get $index))))
      (if (i32.eqz (i32.and (local.tee $index (i32.add (local.get $index) (i32.const 1))) (i32.sub (local.get $block) (i32.const 1))))
        (then
          (call $forward (local.get $work) (i32.shl (local.get $block) (i32.const 3)) (i32.add (local.get $side) (i32.load offset=@LEVEL.twiddles (local.get $level))))
          (call $interleave
            (i32.add (i32.add (local.get $side) (i32.load offset=@LEVEL.responses (local.get $level)))
              (i32.shl (i32.sub (i32.div_u (local.get $index) (local.get $block)) (i32.const 1)) (i32.const 6)))
            (i32.shl (i32.load offset=@LEVEL.partitions (local.get $level)) (i32.const 6)) (local.get $work) (i32.shl (local.get $block) (i32.const 3)))))
      (br_if $entries (i32.lt_u (local.get $index) (i32.mul (local.get $block) (i32.load offset=@LEVEL.partitions (local.get $level)))))))

  (func $prepareSide (param $side i32) (param $response i32) (param $taps i32)
    (local $top i32) (local $block i32) (local $level i32) (local $free i32) (local $spectra i32) (local $index i32)
    (loop $head
      (f32.store offset=@SIDE.head (i32.add (local.get $side) (i32.shl (local.get $index) (i32.const 2)))
        (call $tap (local.get $response) (local.get $taps)
          (i32.sub (i32.and (local.get $index) (i32.const 63)) (i32.shr_u (local.get $index) (i32.const 6)))))
      (br_if $head (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 1))) (i32.const 256))))
    (local.set $top (call $topBlock (local.get $taps)))
    (i32.store offset=@SIDE.historyMask (local.get $side) (i32.sub (local.get $top) (i32.const 1)))
    (i32.store offset=@SIDE.work (local.get $side) (i32.add (i32.const @SIDE.history) (i32.shl (local.get $top) (i32.const 2))))
    (local.set $free (i32.add (i32.const @SIDE.history) (i32.mul (local.get $top) (i32.const 12))))
    (local.set $level (i32.add (local.get $side) (i32.const @SIDE.levels)))
    (local.set $block (global.get $SMALLEST_BLOCK))
    (loop $levels
      (i32.store offset=@SIDE.top (local.get $side) (i32.sub (local.get $level) (local.get $side)))
      (i32.store offset=@LEVEL.blockSamples (local.get $level) (local.get $block))
      (i32.store offset=@LEVEL.partitions (local.get $level) (call $partitions (local.get $taps) (local.get $block)))
      (local.set $spectra (i32.shl (i32.mul (local.get $block) (i32.load offset=@LEVEL.partitions (local.get $level))) (i32.const 3)))
      (i32.store offset=@LEVEL.twiddles (local.get $level) (local.get $free))
      (call $tabulate (i32.add (local.get $side) (local.get $free)) (i32.const 0) (i32.div_u (local.get $block) (i32.const 12)) (f64.const 0) (f64.const 1))
      (local.set $free (i32.add (local.get $free) (i32.shl (local.get $block) (i32.const 4))))
      (i32.store offset=@LEVEL.pending (local.get $level)
        (select (i32.const @SIDE.sums) (local.get $free) (i32.eq (local.get $block) (global.get $SMALLEST_BLOCK))))
      (i32.store offset=@LEVEL.responses (local.get $level) (local.tee $free (i32.add (local.get $free) (i32.shl (local.get $block) (i32.const 2)))))
      (i32.store offset=@LEVEL.inputs (local.get $level) (local.tee $free (i32.add (local.get $free) (local.get $spectra))))
      (local.set $free (i32.add (local.get $free) (local.get $spectra)))
      (call $transformResponse (local.get $side) (local.get $level) (local.get $response) (local.get $taps))
      (local.set $level (i32.add (local.get $level) (i32.const @LEVEL.bytes)))
      (br_if $levels (i32.le_u (local.tee $block (i32.mul (local.get $block) (global.get $BLOCKS_IN_PARENT))) (local.get $top)))))

  ;; The block is zeros but for the two responses.
  (func (export "startConvolution") (param $block i32) (param $length f64)
    (local $taps i32) (local $left i32) (local $right i32) (local $side i32) (local $at i32)
    (local.set $taps (i32.trunc_f64_u (local.get $length)))
    (local.set $left (i32.add (local.get $block) (i32.const @CONVOLVER.responses)))
    (local.set $right (i32.add (local.get $left) (i32.shl (local.get $taps) (i32.const 3))))
    (local.set $side (i32.add (local.get $right) (i32.shl (local.get $taps) (i32.const 3))))
    (i32.store offset=@CONVOLVER.sides (local.get $block) (local.get $side))
    (i32.store offset=@CONVOLVER.sideBytes (local.get $block) (call $sideBytes (local.get $taps)))
    (call $prepareSide (local.get $side) (local.get $left) (local.get $taps))
    (loop $compare
      (if (i32.eq (i32.add (local.get $left) (local.get $at)) (local.get $right)) (then (return)))
      (local.set $at (i32.add (local.get $at) (i32.const 8)))
      (br_if $compare (f64.eq
        (f64.load (i32.sub (i32.add (local.get $left) (local.get $at)) (i32.const 8)))
        (f64.load (i32.sub (i32.add (local.get $right) (local.get $at)) (i32.const 8))))))
    (i32.store offset=@CONVOLVER.sidesDiffer (local.get $block) (i32.const 1))
    (call $prepareSide (i32.add (local.get $side) (call $sideBytes (local.get $taps))) (local.get $right) (local.get $taps)))

  ;; Transforms the block of input at `samples`, and leaves in the side's work what all held blocks add to the next.
  (func $carry (param $side i32) (param $level i32) (param $samples i32)
    (local $bytes i32) (local $partitions i32) (local $slot i32) (local $inputs i32)
    (local $at i32) (local $work i32) (local $table i32) (local $rowBytes i32)
    (local.set $bytes (i32.shl (i32.load offset=@LEVEL.blockSamples (local.get $level)) (i32.const 3)))
    (local.set $partitions (i32.load offset=@LEVEL.partitions (local.get $level)))
    (local.set $inputs (i32.add (local.get $side) (i32.load offset=@LEVEL.inputs (local.get $level))))
    (local.set $table (i32.add (local.get $side) (i32.load offset=@LEVEL.twiddles (local.get $level))))
    (local.set $work (i32.add (local.get $side) (i32.load offset=@SIDE.work (local.get $side))))
    ;; The spectra form a ring, in which each is followed by the one before it in time.
    (local.set $slot (i32.load offset=@LEVEL.newest (local.get $level)))
    (local.set $slot (i32.sub (select (local.get $slot) (local.get $partitions) (local.get $slot)) (i32.const 1)))
    (i32.store offset=@LEVEL.newest (local.get $level) (local.get $slot))
    (i32.store offset=@LEVEL.held (local.get $level) (i32.add (i32.load offset=@LEVEL.held (local.get $level))
      (i32.lt_u (i32.load offset=@LEVEL.held (local.get $level)) (local.get $partitions))))
    (loop $groups
      (v128.store (i32.add (local.get $work) (local.get $at)) (v128.load (local.get $samples)))
      (v128.store offset=16 (i32.add (local.get $work) (local.get $at)) (v128.const i32x4 0 0 0 0))
      (local.set $samples (i32.add (local.get $samples) (i32.const 16)))
      (br_if $groups (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 32))) (local.get $bytes))))
    (call $forward (local.get $work) (local.get $bytes) (local.get $table))
    (local.set $rowBytes (i32.shl (local.get $partitions) (i32.const 6)))
    (local.set $slot (i32.shl (local.get $slot) (i32.const 6)))
    (call $interleave (i32.add (local.get $inputs) (local.get $slot)) (local.get $rowBytes) (local.get $work) (local.get $bytes))
    (call $sumProducts (local.get $work) (local.get $bytes) (local.get $inputs) (i32.add (local.get $side) (i32.load offset=@LEVEL.responses (local.get $level)))
      (local.get $rowBytes) (local.get $slot) (i32.shl (i32.load offset=@LEVEL.held (local.get $level)) (i32.const 6)))
    (call $backward (local.get $work) (local.get $bytes) (local.get $table)))

  ;; Sets the `pending` of each level that is at a boundary, from the top down: its own part, plus its parent's.
  (func $crossBoundary (param $side i32)
    (local $level i32) (local $top i32) (local $block i32) (local $heard i32) (local $inParent i32) (local $hasOwn i32)
    (local $to i32) (local $own i32) (local $parents i32) (local $sum v128)
    (local.set $heard (i32.load offset=@SIDE.samplesHeard (local.get $side)))
    (local.set $level (local.tee $top (i32.add (local.get $side) (i32.load offset=@SIDE.top (local.get $side)))))
    (loop $levels
      (local.set $block (i32.load offset=@LEVEL.blockSamples (local.get $level)))
      (if (i32.eqz (i32.and (local.get $heard) (i32.sub (local.get $block) (i32.const 1))))
        (then
          (local.set $inParent (i32.and (local.get $heard) (i32.sub (i32.mul (local.get $block) (global.get $BLOCKS_IN_PARENT)) (i32.const 1))))
          (if (local.tee $hasOwn (i32.or (local.get $inParent) (i32.eq (local.get $level) (local.get $top))))
            (then
              (call $carry (local.get $side) (local.get $level)
                (i32.add (i32.add (local.get $side) (i32.const @SIDE.history))
                  (i32.shl (i32.and (i32.sub (local.get $heard) (local.get $block))
                    (i32.load offset=@SIDE.historyMask (local.get $side))) (i32.const 2)))))
            (else (i32.store offset=@LEVEL.held (local.get $level) (i32.const 0))))
          (local.set $to (i32.add (local.get $side) (i32.load offset=@LEVEL.pending (local.get $level))))
          (local.set $own (i32.add (local.get $side) (i32.load offset=@SIDE.work (local.get $side))))
          (local.set $parents (i32.add (i32.add (local.get $side) (i32.shl (local.get $inParent) (i32.const 2)))
            (i32.load offset=@LEVEL.pending (i32.add (local.get $level) (i32.const @LEVEL.bytes)))))
          (loop $samples
            (local.set $sum (select (v128.load (local.get $own)) (v128.const i32x4 0 0 0 0) (local.get $hasOwn)))
            (if (i32.ne (local.get $level) (local.get $top))
              (then (local.set $sum (f32x4.add (local.get $sum) (v128.load (local.get $parents))))))
            (v128.store (local.get $to) (local.get $sum))
            (local.set $to (i32.add (local.get $to) (i32.const 16)))
            (local.set $parents (i32.add (local.get $parents) (i32.const 16)))
            (local.set $own (i32.add (local.get $own) (i32.const 32)))
            (br_if $samples (local.tee $block (i32.sub (local.get $block) (i32.const 4)))))))
      (br_if $levels (i32.ge_u (local.tee $level (i32.sub (local.get $level) (i32.const @LEVEL.bytes)))
        (i32.add (local.get $side) (i32.const @SIDE.levels))))))

  (func $step (param $side i32) (param $input f64) (result f64)
    (local $heard i32) (local $place i32) (local $sum i32) (local $taps i32) (local $end i32) (local $sample v128) (local $output f32)
    (local.set $sample (f32x4.splat
      (select (f32.const 0) (f32.demote_f64 (local.get $input)) (f64.lt (f64.abs (local.get $input)) (global.get $NEGLIGIBLE)))))
    (local.set $heard (i32.load offset=@SIDE.samplesHeard (local.get $side)))
    (f32.store offset=@SIDE.history
      (i32.add (local.get $side) (i32.shl (i32.and (local.get $heard) (i32.load offset=@SIDE.historyMask (local.get $side))) (i32.const 2)))
      (f32x4.extract_lane 0 (local.get $sample)))
    (local.set $place (i32.shl (i32.and (local.get $heard) (i32.const 63)) (i32.const 2)))
    (local.set $sum (i32.add (local.get $side) (i32.and (local.get $place) (i32.const -16))))
    (local.set $taps (i32.add (local.get $side) (i32.shl (i32.and (local.get $heard) (i32.const 3)) (i32.const 8))))
    (local.set $end (i32.add (local.get $side) (i32.const 256)))
    (loop $outputs
      (v128.store offset=@SIDE.sums (local.get $sum) (f32x4.add (v128.load offset=@SIDE.sums (local.get $sum))
        (f32x4.mul (local.get $sample) (v128.load offset=@SIDE.head (local.get $taps)))))
      (local.set $taps (i32.add (local.get $taps) (i32.const 16)))
      (br_if $outputs (i32.lt_u (local.tee $sum (i32.add (local.get $sum) (i32.const 16))) (local.get $end))))
    (local.set $output (f32.load offset=@SIDE.sums (i32.add (local.get $side) (local.get $place))))
    (i32.store offset=@SIDE.samplesHeard (local.get $side) (i32.add (local.get $heard) (i32.const 1)))
    (if (i32.eq (local.get $place) (i32.const 252)) (then (call $crossBoundary (local.get $side))))
    ;; Adding 0 turns -0 into 0.
    (f64.promote_f32 (f32.add (local.get $output) (f32.const 0))))

  ;; What 64 steps from a boundary give, to the bit, mixed with their input.
  (func $stepBlock (param $side i32) (param $input i32) (param $output i32) (param $dry v128) (param $wet v128)
    (local $heard i32) (local $history i32) (local $at i32) (local $end i32) (local $sum i32) (local $taps i32)
    (local $a v128) (local $b v128) (local $c v128) (local $d v128)
    (local.set $heard (i32.load offset=@SIDE.samplesHeard (local.get $side)))
    (local.set $history (i32.add (local.get $side) (i32.shl (i32.and (local.get $heard) (i32.load offset=@SIDE.historyMask (local.get $side))) (i32.const 2))))
    (local.set $end (i32.add (local.tee $at (local.get $side)) (i32.const 256)))
    (loop $fours
      (local.set $a (v128.load (local.get $input)))
      (local.set $b (v128.load offset=16 (local.get $input)))
      (local.set $d (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23
        (f32x4.demote_f64x2_zero (v128.andnot (local.get $a) (f64x2.lt (f64x2.abs (local.get $a)) (f64x2.splat (global.get $NEGLIGIBLE)))))
        (f32x4.demote_f64x2_zero (v128.andnot (local.get $b) (f64x2.lt (f64x2.abs (local.get $b)) (f64x2.splat (global.get $NEGLIGIBLE)))))))
      (v128.store offset=@SIDE.history (local.get $history) (local.get $d))
      (local.set $a (f32x4.splat (f32x4.extract_lane 0 (local.get $d))))
      (local.set $b (f32x4.splat (f32x4.extract_lane 1 (local.get $d))))
      (local.set $c (f32x4.splat (f32x4.extract_lane 2 (local.get $d))))
      (local.set $d (f32x4.splat (f32x4.extract_lane 3 (local.get $d))))
      (local.set $sum (local.get $at))
      (local.set $taps (i32.add (local.get $side) (i32.const @SIDE.head)))
      (loop $outputs
        (v128.store offset=@SIDE.sums (local.get $sum)
          (f32x4.add (f32x4.add (f32x4.add (f32x4.add (v128.load offset=@SIDE.sums (local.get $sum))
            (f32x4.mul (local.get $a) (v128.load (local.get $taps))))
            (f32x4.mul (local.get $b) (v128.load offset=256 (local.get $taps))))
            (f32x4.mul (local.get $c) (v128.load offset=512 (local.get $taps))))
            (f32x4.mul (local.get $d) (v128.load offset=768 (local.get $taps)))))
        (local.set $taps (i32.add (local.get $taps) (i32.const 16)))
        (br_if $outputs (i32.lt_u (local.tee $sum (i32.add (local.get $sum) (i32.const 16))) (local.get $end))))
      (local.set $a (f32x4.add (v128.load offset=@SIDE.sums (local.get $at)) (v128.const f32x4 0 0 0 0)))
      (v128.store (local.get $output) (f64x2.add (f64x2.mul (local.get $dry) (v128.load (local.get $input)))
        (f64x2.mul (local.get $wet) (f64x2.promote_low_f32x4 (local.get $a)))))
      (v128.store offset=16 (local.get $output) (f64x2.add (f64x2.mul (local.get $dry) (v128.load offset=16 (local.get $input)))
        (f64x2.mul (local.get $wet) (f64x2.promote_low_f32x4 (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $a) (local.get $a))))))
      (local.set $input (i32.add (local.get $input) (i32.const 32)))
      (local.set $output (i32.add (local.get $output) (i32.const 32)))
      (local.set $history (i32.add (local.get $history) (i32.const 16)))
      (br_if $fours (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
    (i32.store offset=@SIDE.samplesHeard (local.get $side) (i32.add (local.get $heard) (i32.const 64)))
    (call $crossBoundary (local.get $side)))

  ;; Gives `dry` times the input, plus `wet` times its convolution.
  (func $convolve (export "convolve") (param $block i32) (param $left f64) (param $right f64) (param $dry f64) (param $wet f64)
    (local $side i32) (local $bytes i32) (local $output f64)
    (f64.store offset=@CONVOLVER.dry (local.get $block) (local.get $dry))
    (f64.store offset=@CONVOLVER.wet (local.get $block) (local.get $wet))
    (local.set $side (i32.load offset=@CONVOLVER.sides (local.get $block)))
    (local.set $bytes (i32.load offset=@CONVOLVER.sideBytes (local.get $block)))
    (if (i32.gt_u (f64.ne (local.get $left) (local.get $right)) (i32.load offset=@CONVOLVER.sidesDiffer (local.get $block)))
      (then
        (memory.copy (i32.add (local.get $side) (local.get $bytes)) (local.get $side) (local.get $bytes))
        (i32.store offset=@CONVOLVER.sidesDiffer (local.get $block) (i32.const 1))))
    (f64.store offset=@CONVOLVER.left (local.get $block) (f64.add (f64.mul (local.get $dry) (local.get $left))
      (f64.mul (local.get $wet) (local.tee $output (call $step (local.get $side) (local.get $left))))))
    (if (i32.load offset=@CONVOLVER.sidesDiffer (local.get $block))
      (then (local.set $output (call $step (i32.add (local.get $side) (local.get $bytes)) (local.get $right)))))
    (f64.store offset=@CONVOLVER.right (local.get $block)
      (f64.add (f64.mul (local.get $dry) (local.get $right)) (f64.mul (local.get $wet) (local.get $output)))))

  ;; Of 64 doubles, to the bit.
  (func $areEqual (param $a i32) (param $b i32) (result i32)
    (local $at i32) (local $differences v128)
    (if (i32.eq (local.get $a) (local.get $b)) (then (return (i32.const 1))))
    (loop $twos
      (local.set $differences (v128.or (local.get $differences)
        (v128.xor (v128.load (i32.add (local.get $a) (local.get $at))) (v128.load (i32.add (local.get $b) (local.get $at))))))
      (br_if $twos (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.const 512))))
    (i32.eqz (v128.any_true (local.get $differences))))

  ;; Calls of `convolve` for buffers of doubles, at the levels of the last call.
  (func (export "convolveBuffers") (param $block i32) (param $left i32) (param $right i32) (param $toLeft i32) (param $toRight i32) (param $count i32)
    (local $side i32) (local $sidesDiffer i32) (local $bytes i32) (local $dry f64) (local $wet f64)
    (local.set $side (i32.load offset=@CONVOLVER.sides (local.get $block)))
    (local.set $dry (f64.load offset=@CONVOLVER.dry (local.get $block)))
    (local.set $wet (f64.load offset=@CONVOLVER.wet (local.get $block)))
    (loop $stretches
      (block $done
        (block $oneSample
          (br_if $oneSample (i32.or (i32.and (i32.load offset=@SIDE.samplesHeard (local.get $side)) (i32.const 63)) (i32.lt_u (local.get $count) (i32.const 64))))
          (if (i32.eqz (local.tee $sidesDiffer (i32.load offset=@CONVOLVER.sidesDiffer (local.get $block))))
            (then (br_if $oneSample (i32.eqz (call $areEqual (local.get $left) (local.get $right))))))
          (call $stepBlock (local.get $side) (local.get $left) (local.get $toLeft) (f64x2.splat (local.get $dry)) (f64x2.splat (local.get $wet)))
          (if (local.get $sidesDiffer)
            (then
              (call $stepBlock (i32.add (local.get $side) (i32.load offset=@CONVOLVER.sideBytes (local.get $block)))
                (local.get $right) (local.get $toRight) (f64x2.splat (local.get $dry)) (f64x2.splat (local.get $wet))))
            (else (memory.copy (local.get $toRight) (local.get $toLeft) (i32.const 512))))
          (local.set $bytes (i32.const 512))
          (br $done))
        (call $convolve (local.get $block) (f64.load (local.get $left)) (f64.load (local.get $right)) (local.get $dry) (local.get $wet))
        (f64.store (local.get $toLeft) (f64.load offset=@CONVOLVER.left (local.get $block)))
        (f64.store (local.get $toRight) (f64.load offset=@CONVOLVER.right (local.get $block)))
        (local.set $bytes (i32.const 8)))
      (local.set $left (i32.add (local.get $left) (local.get $bytes)))
      (local.set $right (i32.add (local.get $right) (local.get $bytes)))
      (local.set $toLeft (i32.add (local.get $toLeft) (local.get $bytes)))
      (local.set $toRight (i32.add (local.get $toRight) (local.get $bytes)))
      (br_if $stretches (local.tee $count (i32.sub (local.get $count) (i32.shr_u (local.get $bytes) (i32.const 3))))))))
