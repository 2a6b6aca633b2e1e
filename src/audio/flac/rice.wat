;; Plans and writes the bits of FLAC frames, the highest bit first. workspace.ts lays out the memory.
(module
  (import "host" "memory" (memory 1))

  ;; Where the next word goes. The lowest `held` bits of `cache`, fewer than 32, are still to be passed.
  (global $position (mut i32) (i32.const 0))
  (global $cache (mut i64) (i64.const 0))
  (global $held (mut i32) (i32.const 0))

  (func (export "seek") (param $to i32)
    (global.set $position (local.get $to)))

  ;; The lowest `bits` bits of `value`: 32 at most. A whole word is stored every time, however little of it is ready,
  ;; which spares a branch that can't be predicted.
  (func $write (export "write") (param $value i32) (param $bits i32)
    (local $held i32) (local $word i32)
    (local.set $held (i32.add (global.get $held) (local.get $bits)))
    (global.set $cache
      (i64.or (i64.shl (global.get $cache) (i64.extend_i32_u (local.get $bits)))
        (i64.and (i64.extend_i32_u (local.get $value))
          (i64.sub (i64.shl (i64.const 1) (i64.extend_i32_u (local.get $bits))) (i64.const 1)))))
    (local.set $word
      (i32.wrap_i64 (i64.rotr (global.get $cache) (i64.extend_i32_u (i32.add (local.get $held) (i32.const 32))))))
    (i32.store (global.get $position)
      (i32.or (i32.and (i32.rotl (local.get $word) (i32.const 8)) (i32.const 0x00ff00ff))
        (i32.and (i32.rotr (local.get $word) (i32.const 8)) (i32.const 0xff00ff00))))
    (global.set $position (i32.add (global.get $position) (i32.shl (i32.shr_u (local.get $held) (i32.const 5)) (i32.const 2))))
    (global.set $held (i32.and (local.get $held) (i32.const 31))))

  ;; Fills the last byte with zeros, and returns the address after it.
  (func (export "align") (result i32)
    (call $write (i32.const 0) (i32.and (i32.sub (i32.const 0) (global.get $held)) (i32.const 7)))
    (global.set $position (i32.add (global.get $position) (i32.shr_u (global.get $held) (i32.const 3))))
    (global.set $held (i32.const 0))
    (global.get $position))

  ;; Writes numbers two at a time, up to a pair that takes over 32 bits or a lone last one, and gives the address of that.
  ;; This is `write` again with its state in locals, since V8 inlines no calls and the encoder's time is here.
  (func $writePairs (param $at i32) (param $end i32) (param $parameter i32) (result i32)
    (local $first i32) (local $second i32) (local $stop i32) (local $mask i32) (local $least i32)
    (local $secondBits i32) (local $bits i32) (local $word i32) (local $position i32) (local $cache i64) (local $held i32)
    (local.set $mask (i32.sub (local.tee $stop (i32.shl (i32.const 1) (local.get $parameter))) (i32.const 1)))
    (local.set $least (i32.add (local.get $parameter) (i32.const 1)))
    (local.set $end (i32.sub (local.get $end) (i32.const 4)))
    (local.set $position (global.get $position))
    (local.set $cache (global.get $cache))
    (local.set $held (global.get $held))
    (block $stopped
      (loop $next
        (br_if $stopped (i32.ge_u (local.get $at) (local.get $end)))
        (local.set $first (i32.load (local.get $at)))
        (local.set $second (i32.load offset=4 (local.get $at)))
        (local.set $secondBits (i32.add (i32.shr_u (local.get $second) (local.get $parameter)) (local.get $least)))
        (local.set $bits (i32.add (i32.add (i32.shr_u (local.get $first) (local.get $parameter)) (local.get $least)) (local.get $secondBits)))
        (br_if $stopped (i32.gt_u (local.get $bits) (i32.const 32)))
        (local.set $cache
          (i64.or (i64.shl (local.get $cache) (i64.extend_i32_u (local.get $bits)))
            (i64.extend_i32_u
              (i32.or (i32.shl (i32.or (local.get $stop) (i32.and (local.get $first) (local.get $mask))) (local.get $secondBits))
                (i32.or (local.get $stop) (i32.and (local.get $second) (local.get $mask)))))))
        (local.set $held (i32.add (local.get $held) (local.get $bits)))
        (local.set $word
          (i32.wrap_i64 (i64.rotr (local.get $cache) (i64.extend_i32_u (i32.add (local.get $held) (i32.const 32))))))
        (i32.store (local.get $position)
          (i32.or (i32.and (i32.rotl (local.get $word) (i32.const 8)) (i32.const 0x00ff00ff))
            (i32.and (i32.rotr (local.get $word) (i32.const 8)) (i32.const 0xff00ff00))))
        (local.set $position (i32.add (local.get $position) (i32.shl (i32.shr_u (local.get $held) (i32.const 5)) (i32.const 2))))
        (local.set $held (i32.and (local.get $held) (i32.const 31)))
        (local.set $at (i32.add (local.get $at) (i32.const 8)))
        (br $next)))
    (global.set $position (local.get $position))
    (global.set $cache (local.get $cache))
    (global.set $held (local.get $held))
    (local.get $at))

  ;; Each number from `at` up to `end` as so many zeros as its high part says, a one, and its lowest `parameter` bits.
  (func (export "writeRice") (param $at i32) (param $end i32) (param $parameter i32)
    (local $zeros i32)
    (loop $next
      ;; Few pairs would fit with a larger parameter.
      (if (i32.lt_u (local.get $parameter) (i32.const 15))
        (then (local.set $at (call $writePairs (local.get $at) (local.get $end) (local.get $parameter)))))
      (if (i32.ge_u (local.get $at) (local.get $end)) (then (return)))
      (local.set $zeros (i32.shr_u (i32.load (local.get $at)) (local.get $parameter)))
      (loop $long
        (if (i32.gt_u (i32.add (local.get $zeros) (local.get $parameter)) (i32.const 31))
          (then
            (call $write (i32.const 0) (i32.const 1))
            (local.set $zeros (i32.sub (local.get $zeros) (i32.const 1)))
            (br $long))))
      (call $write
        (i32.or (i32.shl (i32.const 1) (local.get $parameter))
          (i32.and (i32.load (local.get $at)) (i32.sub (i32.shl (i32.const 1) (local.get $parameter)) (i32.const 1))))
        (i32.add (i32.add (local.get $zeros) (local.get $parameter)) (i32.const 1)))
      (local.set $at (i32.add (local.get $at) (i32.const 4)))
      (br $next)))

  ;; Sums `partitions` runs of `size` numbers. The sums are 64-bit, and form a binary tree at `tree`: node 1 is the
  ;; whole, and node n has the halves 2n and 2n + 1. So a cut into p partitions is the nodes from p up to 2p.
  (func (export "sumPartitions") (param $at i32) (param $partitions i32) (param $size i32) (param $tree i32)
    (local $node i32) (local $end i32) (local $sum i64) (local $four v128) (local $sums v128) (local $halves i32)
    (local.set $node (local.get $partitions))
    (loop $nextPartition
      (local.set $end (i32.add (local.get $at) (i32.shl (local.get $size) (i32.const 2))))
      (local.set $sums (v128.const i64x2 0 0))
      ;; Each is below 2^31, so two fit in a lane.
      (loop $eight
        (if (i32.le_u (i32.add (local.get $at) (i32.const 32)) (local.get $end))
          (then
            (local.set $four (i32x4.add (v128.load (local.get $at)) (v128.load offset=16 (local.get $at))))
            (local.set $sums (i64x2.add (local.get $sums)
              (i64x2.add (i64x2.extend_low_i32x4_u (local.get $four)) (i64x2.extend_high_i32x4_u (local.get $four)))))
            (local.set $at (i32.add (local.get $at) (i32.const 32)))
            (br $eight))))
      (local.set $sum (i64.add (i64x2.extract_lane 0 (local.get $sums)) (i64x2.extract_lane 1 (local.get $sums))))
      (loop $one
        (if (i32.lt_u (local.get $at) (local.get $end))
          (then
            (local.set $sum (i64.add (local.get $sum) (i64.load32_u (local.get $at))))
            (local.set $at (i32.add (local.get $at) (i32.const 4)))
            (br $one))))
      (i64.store (i32.add (local.get $tree) (i32.shl (local.get $node) (i32.const 3))) (local.get $sum))
      (br_if $nextPartition
        (i32.lt_u (local.tee $node (i32.add (local.get $node) (i32.const 1))) (i32.shl (local.get $partitions) (i32.const 1)))))
    (loop $nextParent
      (if (local.tee $partitions (i32.sub (local.get $partitions) (i32.const 1)))
        (then
          (local.set $halves (i32.add (local.get $tree) (i32.shl (local.get $partitions) (i32.const 4))))
          (i64.store (i32.add (local.get $tree) (i32.shl (local.get $partitions) (i32.const 3)))
            (i64.add (i64.load (local.get $halves)) (i64.load offset=8 (local.get $halves))))
          (br $nextParent)))))

  ;; For the cut into `partitions` of `size` numbers, writes each node's parameter as a byte at `parameters` + node.
  ;; Returns the bits that the cut takes, at most.
  (func (export "planCut") (param $tree i32) (param $partitions i32) (param $size i32) (param $parameters i32) (result f64)
    (local $node i32) (local $sum i64) (local $parameter i32) (local $bits i64)
    (local.set $node (local.get $partitions))
    (loop $next
      (local.set $sum (i64.load (i32.add (local.get $tree) (i32.shl (local.get $node) (i32.const 3)))))
      ;; The mean is below 2^31.
      (local.set $parameter
        (i32.sub (i32.const 31)
          (i32.clz (i32.or (i32.const 1) (i32.wrap_i64 (i64.div_u (local.get $sum) (i64.extend_i32_u (local.get $size))))))))
      (i32.store8 (i32.add (local.get $parameters) (local.get $node)) (local.get $parameter))
      (local.set $bits
        (i64.add (i64.add (local.get $bits) (i64.shr_u (local.get $sum) (i64.extend_i32_u (local.get $parameter))))
          (i64.extend_i32_u
            (i32.add (i32.const 5) (i32.mul (local.get $size) (i32.add (local.get $parameter) (i32.const 1)))))))
      (br_if $next
        (i32.lt_u (local.tee $node (i32.add (local.get $node) (i32.const 1))) (i32.shl (local.get $partitions) (i32.const 1)))))
    (f64.convert_i64_u (local.get $bits)))

  ;; A frame's checksum, of a multiple of four bytes. Memory starts with four tables of 16-bit checksums, with their
  ;; bytes swapped: for a byte alone, and for a byte with one, two and three zeros after it. The result is swapped too.
  (func (export "checksum") (param $at i32) (param $end i32) (result i32)
    (local $sum i32)
    (loop $next
      (local.set $sum (i32.xor (local.get $sum) (i32.load16_u (local.get $at))))
      (local.set $sum
        (i32.xor
          (i32.xor
            (i32.load16_u offset=512 (i32.shl (i32.load8_u offset=2 (local.get $at)) (i32.const 1)))
            (i32.load16_u (i32.shl (i32.load8_u offset=3 (local.get $at)) (i32.const 1))))
          (i32.xor
            (i32.load16_u offset=1536 (i32.shl (i32.and (local.get $sum) (i32.const 255)) (i32.const 1)))
            (i32.load16_u offset=1024 (i32.shl (i32.shr_u (local.get $sum) (i32.const 8)) (i32.const 1))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (local.get $sum)))
