;; Puts the modules of src/audio at the service of kernels: it finds them room among an instance's lists.
;; A function that makes a list gives a negative `LIST_FAILURE` if it can't.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (import "heap" "create" (func $create (param i32 i32 i32) (result i32)))
  (import "heap" "release" (func $release (param i32)))
  (import "audio" "prepareFourier" (func $prepareFourier (param i32 f64)))
  (import "audio" "transformFourier" (func $transformFourier (param i32 f64)))
  (import "audio" "convolutionBytes" (func $convolutionBytes (param f64) (result f64)))
  (import "audio" "startConvolution" (func $startConvolution (param i32 f64)))
  (import "audio" "convolveBuffers" (func $convolveBuffers (param i32 i32 i32 i32 i32 i32)))
  (import "audio" "voicesBytes" (func $voicesBytes (param i32) (result f64)))
  (import "audio" "startVoices" (func $startVoices (param i32 i32 f64)))
  ;; More than this would not fit in a list, whose capacity is a power of two.
  (global $MOST_BYTES f64 (f64.const 0x20000000))

  (func $entries (param $list i32) (result i32)
    (i32.add (local.get $list) (i32.const @LIST.entries)))

  (func $bytes (param $list i32) (result i32)
    (i32.shl (i32.load offset=@LIST.length (local.get $list)) (i32.const 3)))

  ;; The index of the first entry that was never assigned, or -1.
  (func (export "firstHole") (param $list i32) (result f64)
    (local $at i32) (local $bytes i32)
    (local.set $bytes (call $bytes (local.get $list)))
    (loop $next
      (if (i32.eq (local.get $at) (local.get $bytes)) (then (return (f64.const -1))))
      (if (i64.ne (i64.load offset=@LIST.entries (i32.add (local.get $list) (local.get $at))) (i64.const @HOLE_BITS))
        (then (local.set $at (i32.add (local.get $at) (i32.const 8))) (br $next))))
    (f64.convert_i32_u (i32.shr_u (local.get $at) (i32.const 3))))

  (func (export "isPowerOfTwo") (param $count f64) (result i32)
    (i32.eq (i32.popcnt (i32.trunc_sat_f64_u (local.get $count))) (i32.const 1)))

  ;; A list with room for these bytes. It claims to be empty, so that the sweep of vanishing numbers passes it by.
  (func $block (param $record i32) (param $bytes f64) (result i32)
    (local $list i32)
    (if (f64.gt (local.get $bytes) (global.get $MOST_BYTES)) (then (return (i32.const @LIST_FAILURE.noMemory))))
    (local.set $list (call $create (local.get $record) (i32.trunc_f64_u (f64.ceil (f64.div (local.get $bytes) (f64.const 8)))) (i32.const 0)))
    (if (i32.gt_s (local.get $list) (i32.const 0))
      (then
        (i32.store offset=@LIST.length (local.get $list) (i32.const 0))
        (i32.store offset=@LIST.writableLength (local.get $list) (i32.const 0))))
    (local.get $list))

  (func $zeroedBlock (param $record i32) (param $bytes f64) (result i32)
    (local $list i32)
    (if (i32.gt_s (local.tee $list (call $block (local.get $record) (local.get $bytes))) (i32.const 0))
      (then (memory.fill (call $entries (local.get $list)) (i32.const 0) (i32.trunc_f64_u (local.get $bytes)))))
    (local.get $list))

  ;; A list of the doubles in these bytes, scaled. Adding 0 turns -0 into 0.
  (func $scaledCopy (param $record i32) (param $from i32) (param $bytes i32) (param $scale f64) (result i32)
    (local $list i32) (local $at i32)
    (local.set $list (call $create (local.get $record) (i32.shr_u (local.get $bytes) (i32.const 3)) (i32.const 0)))
    (if (i32.gt_s (local.get $list) (i32.const 0))
      (then
        (loop $next
          (f64.store offset=@LIST.entries (i32.add (local.get $list) (local.get $at))
            (f64.add (f64.mul (f64.load (i32.add (local.get $from) (local.get $at))) (local.get $scale)) (f64.const 0)))
          (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $bytes))))))
    (local.get $list))

  ;; Gives { re, im }. What it leaves behind on a failure is freed with the instance.
  (func (export "fourier") (param $record i32) (param $re i32) (param $im i32) (param $isInverse i32) (result i32)
    (local $row i32) (local $count f64) (local $work i32) (local $reAt i32) (local $imAt i32) (local $scale f64) (local $pair i32)
    (local.set $row (call $bytes (local.get $re)))
    (local.set $count (f64.convert_i32_u (i32.load offset=@LIST.length (local.get $re))))
    (local.set $work (call $block (local.get $record) (f64.mul (local.get $count) (f64.const 32))))
    (if (i32.lt_s (local.get $work) (i32.const 0)) (then (return (local.get $work))))
    (local.set $reAt (i32.add (call $entries (local.get $work)) (select (local.get $row) (i32.const 0) (local.get $isInverse))))
    (local.set $imAt (i32.add (call $entries (local.get $work)) (select (i32.const 0) (local.get $row) (local.get $isInverse))))
    (memory.copy (local.get $reAt) (call $entries (local.get $re)) (local.get $row))
    (memory.copy (local.get $imAt) (call $entries (local.get $im)) (local.get $row))
    (call $prepareFourier (call $entries (local.get $work)) (local.get $count))
    (call $transformFourier (call $entries (local.get $work)) (local.get $count))
    (local.set $scale (select (f64.div (f64.const 1) (local.get $count)) (f64.const 1) (local.get $isInverse)))
    (local.set $re (call $scaledCopy (local.get $record) (local.get $reAt) (local.get $row) (local.get $scale)))
    (local.set $im (call $scaledCopy (local.get $record) (local.get $imAt) (local.get $row) (local.get $scale)))
    (call $release (local.get $work))
    (if (i32.lt_s (i32.or (local.get $re) (local.get $im)) (i32.const 0)) (then (return (i32.const @LIST_FAILURE.noMemory))))
    (if (i32.gt_s (local.tee $pair (call $create (local.get $record) (i32.const 2) (i32.const @NESTED_FLAG))) (i32.const 0))
      (then
        (f64.store (call $entries (local.get $pair)) (f64.convert_i32_u (local.get $re)))
        (f64.store offset=8 (call $entries (local.get $pair)) (f64.convert_i32_u (local.get $im)))))
    (local.get $pair))

  (func $keepProcessor (param $record i32) (param $list i32) (result i32)
    (f64.store offset=@FIELD.processor (local.get $record) (f64.convert_i32_u (call $entries (local.get $list))))
    (local.get $list))

  ;; The two responses are of one length.
  (func (export "newConvolver") (param $record i32) (param $left i32) (param $right i32) (result i32)
    (local $taps f64) (local $list i32) (local $responses i32)
    (local.set $taps (f64.convert_i32_u (i32.load offset=@LIST.length (local.get $left))))
    (local.set $list (call $zeroedBlock (local.get $record) (call $convolutionBytes (local.get $taps))))
    (if (i32.lt_s (local.get $list) (i32.const 0)) (then (return (local.get $list))))
    (local.set $responses (i32.add (call $entries (local.get $list)) (i32.const @CONVOLVER.responses)))
    (memory.copy (local.get $responses) (call $entries (local.get $left)) (call $bytes (local.get $left)))
    (memory.copy (i32.add (local.get $responses) (call $bytes (local.get $left))) (call $entries (local.get $right)) (call $bytes (local.get $left)))
    (call $startConvolution (call $entries (local.get $list)) (local.get $taps))
    (call $keepProcessor (local.get $record) (local.get $list)))

  (func (export "newPlayer") (param $record i32) (param $program i32) (param $length f64) (result i32)
    (local $list i32)
    (if (i32.gt_s (local.tee $list (call $zeroedBlock (local.get $record) (call $voicesBytes (local.get $program)))) (i32.const 0))
      (then (call $startVoices (call $entries (local.get $list)) (local.get $program) (local.get $length))))
    (call $keepProcessor (local.get $record) (local.get $list)))

  (func $address (param $record i32) (param $field i32) (result i32)
    (i32.trunc_sat_f64_s (f64.load (i32.add (local.get $record) (local.get $field)))))

  ;; These two do up to `count` cycles of prelude/recorded.dim's classes, in place of their kernels, and give how many.
  (func (export "convolverCycles") (param $record i32) (param $count i32) (result i32)
    (call $convolveBuffers (call $address (local.get $record) (i32.const @FIELD.processor))
      (call $address (local.get $record) (i32.const @FIELD.inputLeft)) (call $address (local.get $record) (i32.const @FIELD.inputRight))
      (call $address (local.get $record) (i32.const @FIELD.outputLeft)) (call $address (local.get $record) (i32.const @FIELD.outputRight))
      (local.get $count))
    (local.get $count))

  ;; Only the rest of the player's block: the cycle that starts the next one reads the parameters.
  ;; It may write one sample too many.
  (func (export "multisamplerCycles") (param $record i32) (param $count i32) (result i32)
    (local $rest i32) (local $from i32) (local $left i32) (local $right i32) (local $end i32) (local $level v128)
    (local.set $rest (i32.rem_u (i32.sub (i32.const 0) (i32.trunc_sat_f64_s (f64.load offset=@FIELD.lifetime (local.get $record)))) (i32.const @VOICE_BLOCK)))
    (if (i32.eqz (local.get $rest)) (then (return (i32.const 0))))
    (local.set $count (select (local.get $count) (local.get $rest) (i32.lt_u (local.get $count) (local.get $rest))))
    (local.set $from (i32.add (i32.trunc_sat_f64_s (f64.load offset=@FIELD.processor (local.get $record)))
      (i32.shl (i32.sub (i32.const @VOICE_BLOCK) (local.get $rest)) (i32.const 3))))
    (local.set $end (i32.add (local.get $from) (i32.shl (local.get $count) (i32.const 3))))
    (local.set $left (i32.trunc_sat_f64_s (f64.load offset=@FIELD.outputLeft (local.get $record))))
    (local.set $right (i32.trunc_sat_f64_s (f64.load offset=@FIELD.outputRight (local.get $record))))
    (local.set $level (f64x2.pmax (v128.load64_splat offset=@FIELD.velocity (local.get $record)) (v128.const f64x2 1 1)))
    (loop $twos
      (v128.store (local.get $left) (f64x2.mul (local.get $level) (v128.load (local.get $from))))
      (v128.store (local.get $right) (f64x2.mul (local.get $level) (v128.load offset=512 (local.get $from))))
      (local.set $left (i32.add (local.get $left) (i32.const 16)))
      (local.set $right (i32.add (local.get $right) (i32.const 16)))
      (br_if $twos (i32.lt_u (local.tee $from (i32.add (local.get $from) (i32.const 16))) (local.get $end))))
    (local.get $count)))
