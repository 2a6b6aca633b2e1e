;; Converts integer PCM to floats. A song's samples are short, so JavaScript would do most of this in its interpreter.
(module
  (import "host" "memory" (memory 1))

  ;; Reads `count` (at least 1) samples, `stride` bytes apart. Each is the first bytes of a word, and `spare` bits of
  ;; that word belong to what follows. `flip` has the sign bit set if the samples are unsigned.
  (func (export "unpack")
    (param $from i32) (param $stride i32) (param $to i32) (param $count i32)
    (param $spare i32) (param $bigEndian i32) (param $flip i32)
    (local $word i32)
    (loop $next
      (local.set $word (i32.load (local.get $from)))
      (if (local.get $bigEndian)
        (then
          (local.set $word
            (i32.shr_u
              (i32.or
                (i32.rotr (i32.and (local.get $word) (i32.const 0x00ff00ff)) (i32.const 8))
                (i32.rotl (i32.and (local.get $word) (i32.const 0xff00ff00)) (i32.const 8)))
              (local.get $spare)))))
      (f32.store (local.get $to)
        (f32.mul
          (f32.convert_i32_s (i32.xor (i32.shl (local.get $word) (local.get $spare)) (local.get $flip)))
          (f32.const 0x1p-31)))
      (local.set $from (i32.add (local.get $from) (local.get $stride)))
      (local.set $to (i32.add (local.get $to) (i32.const 4)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))))
