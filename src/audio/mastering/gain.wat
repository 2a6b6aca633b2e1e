;; Multiplies samples by a gain that runs in straight lines between knots, which lie 64 samples apart.
(module
  (import "host" "memory" (memory 1))

  (global $BLOCK_BYTES i32 (i32.const 256))

  ;; Changes `blocks` blocks from `at` on, in place. There is one knot more than there are blocks.
  (func (export "apply") (param $at i32) (param $blocks i32) (param $knots i32)
    (local $end i32) (local $first v128) (local $rise v128) (local $progress v128) (local $step v128)
    (local.set $step (f32x4.splat (f32.const 0.0625)))
    (loop $nextBlock
      (local.set $first (v128.load32_splat (local.get $knots)))
      (local.set $knots (i32.add (local.get $knots) (i32.const 4)))
      (local.set $rise (f32x4.sub (v128.load32_splat (local.get $knots)) (local.get $first)))
      (local.set $progress (v128.const f32x4 0 0.015625 0.03125 0.046875))
      (local.set $end (i32.add (local.get $at) (global.get $BLOCK_BYTES)))
      (loop $next
        (v128.store (local.get $at)
          (f32x4.mul (v128.load (local.get $at))
            (f32x4.add (local.get $first) (f32x4.mul (local.get $rise) (local.get $progress)))))
        (local.set $progress (f32x4.add (local.get $progress) (local.get $step)))
        (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end))))
      (br_if $nextBlock (local.tee $blocks (i32.sub (local.get $blocks) (i32.const 1)))))))
