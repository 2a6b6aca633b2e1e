;; Plays the voices of one note of a bank, 64 samples at a time. voiceLayout.ts names the parts of its memory.
;; For each voice: controllers, envelopes and LFOs are read once; a stretch of the sample is resampled through a
;; windowed sinc that narrows as the pitch rises; then it is filtered, and mixed in. A voice has two channels, which
;; share all that work; a mono voice has its sample in both, and the second is silent.
;; Blocks count from the note's start, so the sound doesn't depend on when they are asked for.
(module
  (import "env" "memory" (memory 1 32767 (;shared;)))
  (global $OCTAVES_IN_DECIBEL f64 (f64.const 0.16609640474436813))
  (global $OCTAVES_IN_CENT f64 (f64.const 0.0008333333333333334))
  ;; The 96 dB that a volume envelope spans, as a power of 2, and the level at their end.
  (global $ENVELOPE_OCTAVES f64 (f64.const 15.945254855459341))
  (global $SILENT f64 (f64.const 0.00001585))
  ;; The frequency of 0 absolute cents.
  (global $LOWEST_HERTZ f64 (f64.const 8.175798915643707))
  (global $LOWEST_CUTOFF f64 (f64.const 1500))
  (global $QUARTER_TURN f64 (f64.const 1.5707963267948966))
  ;; Half the taps of the widest sinc.
  (global $MOST_REACH f64 (f64.const 2048))
  ;; Above this step, a whole block's stretch wouldn't fit in the window.
  (global $MOST_STEP_AT_ONCE f64 (f64.const 32))
  ;; What the envelopes and LFOs of the present voice add up to.
  (global $cents (mut f64) (f64.const 0))
  (global $cutoff (mut f64) (f64.const 0))
  (global $decibels (mut f64) (f64.const 0))

  (func $clamp (param $x f64) (param $low f64) (param $high f64) (result f64)
    (select (local.get $low)
      (select (local.get $high) (local.get $x) (f64.gt (local.get $x) (local.get $high)))
      (f64.lt (local.get $x) (local.get $low))))

  ;; 2^x, to 5 parts in a thousand million, by Taylor's series.
  (func $exp2 (param $x f64) (result f64)
    (local $whole f64) (local $square f64)
    (if (f64.lt (local.get $x) (f64.const -100)) (then (return (f64.const 0))))
    (if (f64.gt (local.get $x) (f64.const 100)) (then (local.set $x (f64.const 100))))
    (local.set $x (f64.sub (local.get $x) (local.tee $whole (f64.nearest (local.get $x)))))
    (local.set $square (f64.mul (local.get $x) (local.get $x)))
    (f64.mul
      (f64.reinterpret_i64 (i64.shl (i64.add (i64.trunc_sat_f64_s (local.get $whole)) (i64.const 1023)) (i64.const 52)))
      (f64.add (f64.add (f64.const 1) (f64.mul (local.get $x) (f64.const 0.6931471805599453))) (f64.mul (local.get $square)
        (f64.add (f64.add (f64.const 0.2402265069591007) (f64.mul (local.get $x) (f64.const 0.05550410866482158))) (f64.mul (local.get $square)
          (f64.add (f64.add (f64.const 0.009618129107628477) (f64.mul (local.get $x) (f64.const 0.0013333558146428443))) (f64.mul (local.get $square)
            (f64.add (f64.const 0.00015403530393381608) (f64.mul (local.get $x) (f64.const 0.00001525273380405984)))))))))))

  ;; The cosine and the sine of a share of a quarter turn, in two lanes, by Taylor's series.
  (func $cosineAndSine (param $share f64) (result v128)
    (local $x v128) (local $square v128)
    (local.set $x (f64x2.mul (f64x2.splat (global.get $QUARTER_TURN))
      (f64x2.replace_lane 1 (f64x2.splat (f64.sub (f64.const 1) (local.get $share))) (local.get $share))))
    (local.set $square (f64x2.mul (local.get $x) (local.get $x)))
    (f64x2.mul (local.get $x)
      (f64x2.sub (v128.const f64x2 1 1) (f64x2.mul (local.get $square)
        (f64x2.sub (f64x2.splat (f64.const 0.16666666666666666)) (f64x2.mul (local.get $square)
          (f64x2.sub (f64x2.splat (f64.const 0.008333333333333333)) (f64x2.mul (local.get $square)
            (f64x2.sub (f64x2.splat (f64.const 1.984126984126984e-4)) (f64x2.mul (local.get $square)
              (f64x2.sub (f64x2.splat (f64.const 2.755731922398589e-6)) (f64x2.mul (local.get $square)
                (f64x2.splat (f64.const 2.505210838544172e-8))))))))))))))

  ;; As `readCurve` in curves.ts.
  (func $readCurve (param $curve i32) (param $position f64) (result f64)
    (local $index f64) (local $before f64)
    (local.set $index (call $clamp (f64.floor (local.get $position)) (f64.const 0) (f64.const 127)))
    (local.set $curve (i32.add (local.get $curve) (i32.shl (i32.trunc_sat_f64_u (local.get $index)) (i32.const 2))))
    (f64.add (local.tee $before (f64.promote_f32 (f32.load (local.get $curve))))
      (f64.mul (f64.sub (local.get $position) (local.get $index))
        (f64.sub (f64.promote_f32 (f32.load offset=4 (local.get $curve))) (local.get $before)))))

  ;; A channel's left and right gains, as two floats.
  (func $panned (param $channel i32) (param $pan f64) (result v128)
    (f32x4.demote_f64x2_zero (f64x2.mul (v128.load offset=@CHANNEL.left (local.get $channel))
      (call $cosineAndSine (f64.mul (f64.const 0.5) (f64.add (f64.const 1)
        (call $clamp (f64.add (local.get $pan) (f64.load offset=@CHANNEL.pan (local.get $channel))) (f64.const -1) (f64.const 1))))))))

  ;; Copies a voice afresh from the program, and adds what its modulators give for the present controllers.
  (func $modulate (param $player i32) (param $voice i32) (param $original i32)
    (local $program i32) (local $modulator i32) (local $amount f64) (local $target i32)
    (local.set $program (i32.load offset=@PLAYER.program (local.get $player)))
    (loop $copy
      (i64.store (i32.add (local.get $voice) (local.get $target)) (i64.load (i32.add (local.get $original) (local.get $target))))
      (br_if $copy (i32.lt_u (local.tee $target (i32.add (local.get $target) (i32.const 8))) (i32.const @VOICE.bytes))))
    (local.set $modulator (i32.add (local.get $program) (i32.load offset=@VOICE.modulators (local.get $voice))))
    (loop $modulators
      (if (i32.lt_u (local.get $modulator) (i32.add (local.get $program) (i32.load offset=@VOICE.modulatorsEnd (local.get $voice))))
        (then
          (local.set $amount (f64.mul (f64.load offset=@MODULATOR.amount (local.get $modulator))
            (call $readCurve (i32.load offset=@MODULATOR.firstCurve (local.get $modulator))
              (f64.load offset=@PLAYER.controllers (i32.add (local.get $player) (i32.load offset=@MODULATOR.firstController (local.get $modulator)))))))
          (if (i32.load offset=@MODULATOR.secondCurve (local.get $modulator))
            (then
              (local.set $amount (f64.mul (local.get $amount)
                (call $readCurve (i32.load offset=@MODULATOR.secondCurve (local.get $modulator))
                  (f64.load offset=@PLAYER.controllers (i32.add (local.get $player) (i32.load offset=@MODULATOR.secondController (local.get $modulator)))))))))
          (local.set $target (i32.add (local.get $voice) (i32.load offset=@MODULATOR.target (local.get $modulator))))
          (f64.store (local.get $target) (f64.add (f64.load (local.get $target)) (local.get $amount)))
          (local.set $modulator (i32.add (local.get $modulator) (i32.const @MODULATOR.bytes)))
          (br $modulators))))
    (v128.store offset=@PLAYING.panGains (local.get $voice) (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23
      (call $panned (i32.add (local.get $voice) (i32.const @VOICE.channels)) (f64.load offset=@VOICE.pan (local.get $voice)))
      (call $panned (i32.add (local.get $voice) (i32.const @VOICE.secondChannel)) (f64.load offset=@VOICE.pan (local.get $voice))))))

  ;; An envelope before its release, in two parts: how far its attack has risen, and how far it has since decayed.
  (func $held (param $envelope i32) (param $time f64) (result f64 f64)
    (local $start f64) (local $fall f64) (local $most f64)
    (if (f64.lt (local.tee $time (f64.sub (local.get $time) (f64.load offset=@SOURCE.delay (local.get $envelope)))) (f64.const 0))
      (then (return (f64.const 0) (f64.const 0))))
    (if (f64.lt (local.get $time) (f64.load offset=@SOURCE.attack (local.get $envelope)))
      (then
        (return
          (f64.add (local.tee $start (f64.load offset=@SOURCE.start (local.get $envelope)))
            (f64.mul (f64.sub (f64.const 1) (local.get $start)) (f64.div (local.get $time) (f64.load offset=@SOURCE.attack (local.get $envelope)))))
          (f64.const 0))))
    (local.set $time (f64.sub (local.get $time)
      (f64.add (f64.load offset=@SOURCE.attack (local.get $envelope)) (f64.load offset=@SOURCE.hold (local.get $envelope)))))
    (local.set $fall (f64.div (local.get $time) (f64.load offset=@SOURCE.decay (local.get $envelope))))
    (local.set $most (f64.sub (f64.const 1) (f64.load offset=@SOURCE.sustain (local.get $envelope))))
    (f64.const 1)
    (select (select (local.get $fall) (local.get $most) (f64.lt (local.get $fall) (local.get $most))) (f64.const 0)
      (f64.gt (local.get $fall) (f64.const 0))))

  ;; The same two parts, with the release counted into the second.
  (func $envelope (param $envelope i32) (param $time f64) (param $released f64) (result f64 f64)
    (if (f64.le (local.get $time) (local.get $released)) (then (return (call $held (local.get $envelope) (local.get $time)))))
    (call $held (local.get $envelope) (local.get $released))
    (f64.add (f64.div (f64.sub (local.get $time) (local.get $released)) (f64.load offset=@SOURCE.release (local.get $envelope)))))

  ;; The volume envelope rises in a straight line, and falls in decibels.
  (func $amplitude (param $voice i32) (param $time f64) (result f64)
    (local $fall f64)
    (call $envelope (i32.add (local.get $voice) (i32.const @VOICE.volumeEnvelope)) (local.get $time) (f64.load offset=@PLAYING.released (local.get $voice)))
    (local.set $fall)
    (if (f64.gt (local.get $time) (f64.load offset=@PLAYING.choked (local.get $voice)))
      (then
        (local.set $fall (f64.add (local.get $fall)
          (f64.div (f64.sub (local.get $time) (f64.load offset=@PLAYING.choked (local.get $voice))) (f64.load offset=@VOICE.choke (local.get $voice)))))))
    (f64.mul (call $exp2 (f64.mul (f64.neg (local.get $fall)) (global.get $ENVELOPE_OCTAVES)))))

  (func $addSource (param $source i32) (param $level f64)
    (global.set $cents (f64.add (global.get $cents) (f64.mul (local.get $level) (f64.load offset=@SOURCE.toPitch (local.get $source)))))
    (global.set $cutoff (f64.add (global.get $cutoff) (f64.mul (local.get $level) (f64.load offset=@SOURCE.toCutoff (local.get $source)))))
    (global.set $decibels (f64.add (global.get $decibels) (f64.mul (local.get $level) (f64.load offset=@SOURCE.toVolume (local.get $source))))))

  ;; Adds in the voice's envelopes and LFOs, as they are in the middle of the block.
  (func $readSources (param $voice i32) (param $time f64) (param $sampleRate f64)
    (local $source i32) (local $phase i32) (local $level f64) (local $fall f64) (local $age f64) (local $turns f64)
    (local.set $source (i32.add (local.get $voice) (i32.const @VOICE.envelopes)))
    (local.set $phase (i32.add (local.get $voice) (i32.const @PLAYING.phases)))
    (loop $sources
      (block $done
        ;; One that moves nothing is passed over. So an LFO waits at its start until it is first turned up.
        (br_if $done (i64.eqz (i64.or (i64.load offset=@SOURCE.toPitch (local.get $source))
          (i64.or (i64.load offset=@SOURCE.toCutoff (local.get $source)) (i64.load offset=@SOURCE.toVolume (local.get $source))))))
        (if (i32.lt_u (local.get $source) (i32.add (local.get $voice) (i32.const @VOICE.lfos)))
          (then
            (call $envelope (local.get $source) (local.get $time) (f64.load offset=@PLAYING.released (local.get $voice)))
            (local.set $fall) (local.set $level)
            (if (i32.load offset=@SOURCE.attackCurve (local.get $source))
              (then (local.set $level (call $readCurve (i32.load offset=@SOURCE.attackCurve (local.get $source)) (f64.mul (local.get $level) (f64.const 127))))))
            (call $addSource (local.get $source) (f64.max (f64.const 0) (f64.sub (local.get $level) (local.get $fall))))
            (br $done)))
        (br_if $done (f64.le (local.tee $age (f64.sub (local.get $time) (f64.load offset=@SOURCE.delay (local.get $source)))) (f64.const 0)))
        (local.set $turns (f64.add (f64.load (local.get $phase))
          (f64.mul (f64.div (f64.mul (f64.min (local.get $age) (f64.const @VOICE_BLOCK)) (global.get $LOWEST_HERTZ)) (local.get $sampleRate))
            (call $exp2 (f64.mul (f64.load offset=@SOURCE.frequency (local.get $source)) (global.get $OCTAVES_IN_CENT))))))
        (f64.store (local.get $phase) (local.get $turns))
        ;; A triangle: 1 at a quarter turn, less four times the distance from there.
        (local.set $turns (f64.sub (local.get $turns) (f64.const 0.25)))
        (call $addSource (local.get $source) (f64.mul
          (f64.sub (f64.const 1) (f64.mul (f64.const 4) (f64.abs (f64.sub (local.get $turns) (f64.nearest (local.get $turns))))))
          (f64.min (f64.const 1) (f64.div (local.get $age) (f64.load offset=@SOURCE.fade (local.get $source)))))))
      (if (i32.ge_u (local.get $source) (i32.add (local.get $voice) (i32.const @VOICE.lfos)))
        (then (local.set $phase (i32.add (local.get $phase) (i32.const 8)))))
      (br_if $sources (i32.lt_u (local.tee $source (i32.add (local.get $source) (i32.const @SOURCE.bytes)))
        (i32.add (local.get $voice) (i32.const @VOICE.bytes))))))

  (func $sooner (param $next f64) (param $corner f64) (param $time f64) (result f64)
    (select (local.get $corner) (local.get $next)
      (i32.and (f64.gt (local.get $corner) (local.get $time)) (f64.lt (local.get $corner) (local.get $next)))))

  ;; Writes the block's volume envelope as straight lines between its corners, which fall on whole samples.
  (func $drawEnvelope (param $to i32) (param $voice i32) (param $time f64)
    (local $envelope i32) (local $end f64) (local $delay f64) (local $peak f64) (local $next f64) (local $from f64)
    (local $stop i32) (local $slope v128) (local $level v128)
    (local.set $envelope (i32.add (local.get $voice) (i32.const @VOICE.volumeEnvelope)))
    (local.set $end (f64.add (local.get $time) (f64.const @VOICE_BLOCK)))
    (local.set $delay (f64.load offset=@SOURCE.delay (local.get $envelope)))
    (local.set $peak (f64.add (local.get $delay) (f64.load offset=@SOURCE.attack (local.get $envelope))))
    (loop $lines
      (local.set $next (call $sooner (local.get $end) (f64.load offset=@PLAYING.released (local.get $voice)) (local.get $time)))
      (local.set $next (call $sooner (local.get $next) (f64.load offset=@PLAYING.choked (local.get $voice)) (local.get $time)))
      (if (f64.lt (local.get $time) (local.get $peak))
        (then (local.set $next (call $sooner (call $sooner (local.get $next) (local.get $peak) (local.get $time)) (local.get $delay) (local.get $time)))))
      (local.set $from (f64.load offset=@PLAYING.amplitude (local.get $voice)))
      ;; An envelope with no attack jumps.
      (if (f64.eq (local.get $time) (local.get $delay)) (then (local.set $from (call $amplitude (local.get $voice) (local.get $time)))))
      (f64.store offset=@PLAYING.amplitude (local.get $voice)
        (select (call $amplitude (local.get $voice) (local.get $next)) (f64.const 0) (f64.gt (local.get $next) (local.get $delay))))
      (local.set $slope (f32x4.splat (f32.demote_f64
        (f64.div (f64.sub (f64.load offset=@PLAYING.amplitude (local.get $voice)) (local.get $from)) (f64.sub (local.get $next) (local.get $time))))))
      (local.set $level (f32x4.add (f32x4.splat (f32.demote_f64 (local.get $from))) (f32x4.mul (local.get $slope) (v128.const f32x4 0 1 2 3))))
      (local.set $slope (f32x4.mul (local.get $slope) (v128.const f32x4 4 4 4 4)))
      (local.set $stop (i32.add (local.get $to) (i32.shl (i32.trunc_sat_f64_u (f64.sub (local.get $next) (local.get $time))) (i32.const 2))))
      (loop $samples
        (v128.store (local.get $to) (local.get $level))
        (local.set $level (f32x4.add (local.get $level) (local.get $slope)))
        (br_if $samples (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $stop))))
      (local.set $to (local.get $stop))
      (br_if $lines (f64.lt (local.tee $time (local.get $next)) (local.get $end))))
    (if (i32.and (f64.lt (f64.load offset=@PLAYING.amplitude (local.get $voice)) (global.get $SILENT))
          (f64.gt (local.get $end) (f64.min (local.get $peak) (f64.load offset=@PLAYING.released (local.get $voice)))))
      (then (i32.store offset=@PLAYING.isOver (local.get $voice) (i32.const 1)))))

  ;; Places run on through the repeats of the loop. Gives a place's index in the sample, and how far it runs on from there.
  (func $locate (param $voice i32) (param $place i32) (result i32 i32)
    (local $loopStart i32) (local $loopEnd i32) (local $exit i32)
    (local.set $loopStart (i32.load offset=@VOICE.loopStart (local.get $voice)))
    (local.set $loopEnd (i32.load offset=@VOICE.loopEnd (local.get $voice)))
    (local.set $exit (i32.trunc_sat_f64_s (f64.load offset=@PLAYING.loopExit (local.get $voice))))
    (if (i32.ge_s (local.get $place) (local.get $exit))
      (then
        (return (local.tee $place (i32.add (local.get $loopEnd) (i32.sub (local.get $place) (local.get $exit))))
          (i32.sub (i32.load offset=@VOICE.end (local.get $voice)) (local.get $place)))))
    (if (i32.ge_s (local.get $place) (local.get $loopEnd))
      (then
        (local.set $place (i32.add (local.get $loopStart)
          (i32.rem_u (i32.sub (local.get $place) (local.get $loopStart)) (i32.sub (local.get $loopEnd) (local.get $loopStart)))))))
    (local.get $place)
    (i32.sub (select (i32.const 0) (local.get $loopEnd) (i32.lt_s (local.get $place) (i32.const 0))) (local.get $place)))

  ;; Writes `count` floats of these samples from `place` on. Outside is silence.
  ;; It goes in runs of four, and each run's excess is overwritten by the next.
  (func $gather (param $to i32) (param $voice i32) (param $samples i32) (param $place i32) (param $count i32)
    (local $index i32) (local $run i32) (local $from i32) (local $stop i32)
    (loop $runs
      (call $locate (local.get $voice) (local.get $place))
      (local.set $run) (local.set $index)
      (if (i32.le_s (local.get $run) (i32.const 0)) (then (local.set $index (i32.const -1)) (local.set $run (local.get $count))))
      (if (i32.gt_u (local.get $run) (local.get $count)) (then (local.set $run (local.get $count))))
      (local.set $stop (i32.add (local.get $to) (i32.shl (local.get $run) (i32.const 2))))
      (local.set $from (local.get $samples))
      (block $copied
        (if (i32.lt_s (local.get $index) (i32.const 0))
          (then
            (loop $zeros
              (v128.store (local.get $to) (v128.const i32x4 0 0 0 0))
              (br_if $zeros (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $stop))))
            (br $copied)))
        (if (i32.load offset=@VOICE.hasIntegers (local.get $voice))
          (then
            (local.set $from (i32.add (local.get $from) (i32.shl (local.get $index) (i32.const 1))))
            (loop $integers
              (v128.store (local.get $to) (f32x4.convert_i32x4_s (v128.load16x4_s (local.get $from))))
              (local.set $from (i32.add (local.get $from) (i32.const 8)))
              (br_if $integers (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $stop))))
            (br $copied)))
        (local.set $from (i32.add (local.get $from) (i32.shl (local.get $index) (i32.const 2))))
        (loop $floats
          (v128.store (local.get $to) (v128.load (local.get $from)))
          (local.set $from (i32.add (local.get $from) (i32.const 16)))
          (br_if $floats (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $stop)))))
      (local.set $to (local.get $stop))
      (local.set $place (i32.add (local.get $place) (local.get $run)))
      (br_if $runs (local.tee $count (i32.sub (local.get $count) (local.get $run))))))

  ;; Writes a vector of partial sums for each output, from `to` to `end`. `at` and `step` have 32 bits of fraction.
  ;; The fraction picks the nearest row of the sinc.
  (func $convolveRows (param $to i32) (param $end i32) (param $window i32) (param $at i64) (param $step i64)
    (param $rows i32) (param $rowBytes i32) (param $phases i64)
    (local $from i32) (local $row i32) (local $more i32) (local $sum v128)
    (loop $outputs
      (local.set $from (i32.add (local.get $window) (i32.shl (i32.wrap_i64 (i64.shr_u (local.get $at) (i64.const 32))) (i32.const 2))))
      (local.set $row (i32.add (local.get $rows) (i32.mul (local.get $rowBytes) (i32.wrap_i64 (i64.shr_u
        (i64.add (i64.mul (i64.extend_i32_u (i32.wrap_i64 (local.get $at))) (local.get $phases)) (i64.const 0x80000000)) (i64.const 32))))))
      (local.set $sum (f32x4.add
        (f32x4.add (f32x4.mul (v128.load (local.get $from)) (v128.load (local.get $row)))
          (f32x4.mul (v128.load offset=16 (local.get $from)) (v128.load offset=16 (local.get $row))))
        (f32x4.add (f32x4.mul (v128.load offset=32 (local.get $from)) (v128.load offset=32 (local.get $row)))
          (f32x4.mul (v128.load offset=48 (local.get $from)) (v128.load offset=48 (local.get $row))))))
      (if (i32.gt_u (local.get $rowBytes) (local.tee $more (i32.const 64)))
        (then
          (loop $taps
            (local.set $sum (f32x4.add (local.get $sum)
              (f32x4.mul (v128.load (i32.add (local.get $from) (local.get $more))) (v128.load (i32.add (local.get $row) (local.get $more))))))
            (br_if $taps (i32.lt_u (local.tee $more (i32.add (local.get $more) (i32.const 16))) (local.get $rowBytes))))))
      (v128.store (local.get $to) (local.get $sum))
      (local.set $at (i64.add (local.get $at) (local.get $step)))
      (br_if $outputs (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; Adds up the lanes of each vector, four vectors at a time.
  (func $sumProducts (param $to i32) (param $from i32)
    (local $end i32) (local $a v128) (local $b v128) (local $first v128)
    (local.set $end (i32.add (local.get $to) (i32.const 256)))
    (loop $fours
      (local.set $a (v128.load (local.get $from)))
      (local.set $b (v128.load offset=16 (local.get $from)))
      (local.set $first (f32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b))))
      (local.set $a (v128.load offset=32 (local.get $from)))
      (local.set $b (v128.load offset=48 (local.get $from)))
      (local.set $b (f32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b))))
      (v128.store (local.get $to) (f32x4.add
        (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $first) (local.get $b))
        (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $first) (local.get $b))))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $fours (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))
  ;; Fills one channel's sound through floats, which serves any samples at any place and speed.
  (func $resampleFloats (param $sound i32) (param $player i32) (param $voice i32) (param $samples i32) (param $step f64) (param $sincs i32) (param $sinc i32)
    (local $taps i32) (local $count i32) (local $to i32) (local $window i32) (local $position f64) (local $whole f64)
    (local.set $position (f64.load offset=@PLAYING.position (local.get $voice)))
    (if (i32.and (f64.eq (local.get $step) (f64.const 1)) (f64.eq (local.get $position) (f64.floor (local.get $position))))
      (then
        (return (call $gather (local.get $sound) (local.get $voice) (local.get $samples) (i32.trunc_sat_f64_s (local.get $position)) (i32.const @VOICE_BLOCK)))))
    (local.set $taps (i32.load offset=@SINC.taps (local.get $sinc)))
    (local.set $count (select (i32.const 8) (i32.const @VOICE_BLOCK) (f64.gt (local.get $step) (global.get $MOST_STEP_AT_ONCE))))
    (local.set $window (i32.add (local.get $player) (i32.const @PLAYER.window)))
    (local.set $to (i32.add (local.get $player) (i32.const @PLAYER.products)))
    (loop $stretches
      (local.set $whole (f64.floor (local.get $position)))
      (call $gather (local.get $window) (local.get $voice) (local.get $samples)
        (i32.sub (i32.trunc_sat_f64_s (local.get $whole)) (i32.sub (i32.shr_u (local.get $taps) (i32.const 1)) (i32.const 1)))
        (i32.add (i32.add (local.get $taps) (i32.const 1)) (i32.trunc_sat_f64_u (f64.mul (local.get $step) (f64.convert_i32_u (local.get $count))))))
      (call $convolveRows (local.get $to) (local.tee $to (i32.add (local.get $to) (i32.shl (local.get $count) (i32.const 4)))) (local.get $window)
        (i64.trunc_sat_f64_s (f64.mul (f64.sub (local.get $position) (local.get $whole)) (f64.const 0x100000000)))
        (i64.trunc_sat_f64_s (f64.mul (local.get $step) (f64.const 0x100000000)))
        (i32.add (local.get $sincs) (i32.load offset=@SINC.rows (local.get $sinc))) (i32.shl (local.get $taps) (i32.const 2))
        (i64.load32_u offset=@SINC.phases (local.get $sinc)))
      (local.set $position (f64.add (local.get $position) (f64.mul (local.get $step) (f64.convert_i32_u (local.get $count)))))
      (br_if $stretches (i32.lt_u (local.get $to) (local.get $window))))
    (call $sumProducts (local.get $sound) (i32.add (local.get $player) (i32.const @PLAYER.products))))

  ;; As `$convolveRows`, for both channels, on 16-bit samples where they lie: one instruction takes eight taps.
  ;; `at` and `step` have 23 bits of fraction. Each vector that it writes has two partial sums of each channel, in turn.
  (func $convolveIntegerRows (param $to i32) (param $first i32) (param $apart i32) (param $at i32) (param $step i32) (param $rows i32) (param $rowBytes i32)
    (local $end i32) (local $from i32) (local $other i32) (local $row i32) (local $more i32) (local $taps v128) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $to) (i32.const 1024)))
    (loop $outputs
      (local.set $from (i32.add (local.get $first) (i32.shl (i32.shr_u (local.get $at) (i32.const 23)) (i32.const 1))))
      (local.set $other (i32.add (local.get $from) (local.get $apart)))
      (local.set $row (i32.add (local.get $rows) (i32.mul (local.get $rowBytes) (i32.shr_u (i32.shl (local.get $at) (i32.const 9)) (i32.const 22)))))
      (local.set $taps (v128.load (local.get $row)))
      (local.set $a (i32x4.dot_i16x8_s (v128.load (local.get $from)) (local.get $taps)))
      (local.set $b (i32x4.dot_i16x8_s (v128.load (local.get $other)) (local.get $taps)))
      (local.set $taps (v128.load offset=16 (local.get $row)))
      (local.set $a (i32x4.add (local.get $a) (i32x4.dot_i16x8_s (v128.load offset=16 (local.get $from)) (local.get $taps))))
      (local.set $b (i32x4.add (local.get $b) (i32x4.dot_i16x8_s (v128.load offset=16 (local.get $other)) (local.get $taps))))
      (if (i32.gt_u (local.get $rowBytes) (local.tee $more (i32.const 32)))
        (then
          (loop $eights
            (local.set $taps (v128.load (i32.add (local.get $row) (local.get $more))))
            (local.set $a (i32x4.add (local.get $a) (i32x4.dot_i16x8_s (v128.load (i32.add (local.get $from) (local.get $more))) (local.get $taps))))
            (local.set $b (i32x4.add (local.get $b) (i32x4.dot_i16x8_s (v128.load (i32.add (local.get $other) (local.get $more))) (local.get $taps))))
            (br_if $eights (i32.lt_u (local.tee $more (i32.add (local.get $more) (i32.const 16))) (local.get $rowBytes))))))
      (v128.store (local.get $to) (i32x4.add
        (i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23 (local.get $a) (local.get $b))
        (i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31 (local.get $a) (local.get $b))))
      (local.set $at (i32.add (local.get $at) (local.get $step)))
      (br_if $outputs (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; From those vectors to both channels' sounds.
  (func $sumIntegerProducts (param $to i32) (param $from i32)
    (local $end i32) (local $a v128) (local $b v128) (local $early v128) (local $scale v128)
    (local.set $end (i32.add (local.get $to) (i32.const 256)))
    (local.set $scale (f32x4.splat (f32.div (f32.const 1) (f32.const @INTEGER_ONE))))
    (loop $fours
      (local.set $a (v128.load (local.get $from)))
      (local.set $b (v128.load offset=16 (local.get $from)))
      (local.set $early (f32x4.mul (local.get $scale) (f32x4.convert_i32x4_s (i32x4.add
        (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $a) (local.get $b))
        (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $a) (local.get $b))))))
      (local.set $a (v128.load offset=32 (local.get $from)))
      (local.set $b (v128.load offset=48 (local.get $from)))
      (local.set $b (f32x4.mul (local.get $scale) (f32x4.convert_i32x4_s (i32x4.add
        (i8x16.shuffle 0 1 2 3 4 5 6 7 16 17 18 19 20 21 22 23 (local.get $a) (local.get $b))
        (i8x16.shuffle 8 9 10 11 12 13 14 15 24 25 26 27 28 29 30 31 (local.get $a) (local.get $b))))))
      (v128.store (local.get $to) (i8x16.shuffle 0 1 2 3 8 9 10 11 16 17 18 19 24 25 26 27 (local.get $early) (local.get $b)))
      (v128.store offset=256 (local.get $to) (i8x16.shuffle 4 5 6 7 12 13 14 15 20 21 22 23 28 29 30 31 (local.get $early) (local.get $b)))
      (local.set $from (i32.add (local.get $from) (i32.const 64)))
      (br_if $fours (i32.lt_u (local.tee $to (i32.add (local.get $to) (i32.const 16))) (local.get $end)))))

  ;; Fills the player's `sounds` from the voice's position on.
  (func $resample (param $player i32) (param $voice i32) (param $step f64)
    (local $sincs i32) (local $sinc i32) (local $taps i32) (local $sound i32) (local $first i32) (local $second i32)
    (local $index i32) (local $run i32) (local $position f64) (local $whole f64)
    (local.set $sinc (local.tee $sincs (i32.load offset=@PROGRAM.sincs (i32.load offset=@PLAYER.program (local.get $player)))))
    (loop $wider
      (if (f64.gt (local.get $step) (f64.promote_f32 (f32.load offset=@SINC.mostStep (local.get $sinc))))
        (then (local.set $sinc (i32.add (local.get $sinc) (i32.const @SINC.bytes))) (br $wider))))
    (local.set $sound (i32.add (local.get $player) (i32.const @PLAYER.sounds)))
    (local.set $first (i32.load offset=@VOICE.samples (local.get $voice)))
    (local.set $second (i32.load offset=@VOICE.secondSamples (local.get $voice)))
    (local.set $taps (i32.load offset=@SINC.integerTaps (local.get $sinc)))
    (block $floats
      (br_if $floats (i32.or (i32.eqz (i32.mul (local.get $taps) (i32.load offset=@VOICE.hasIntegers (local.get $voice)))) (f64.eq (local.get $step) (f64.const 1))))
      (local.set $whole (f64.floor (local.tee $position (f64.load offset=@PLAYING.position (local.get $voice)))))
      (call $locate (local.get $voice) (i32.sub (i32.trunc_sat_f64_s (local.get $whole)) (i32.sub (i32.shr_u (local.get $taps) (i32.const 1)) (i32.const 1))))
      (local.set $run) (local.set $index)
      ;; The block's stretch must lie in one piece.
      (br_if $floats (i32.or (i32.lt_s (local.get $index) (i32.const 0))
        (i32.le_s (local.get $run) (i32.add (i32.add (local.get $taps) (i32.const 2)) (i32.trunc_sat_f64_s (f64.mul (local.get $step) (f64.const @VOICE_BLOCK)))))))
      (call $convolveIntegerRows (i32.add (local.get $player) (i32.const @PLAYER.products))
        (i32.add (local.get $first) (i32.shl (local.get $index) (i32.const 1))) (i32.sub (local.get $second) (local.get $first))
        ;; Half a row is added, so that the nearest is taken.
        (i32.add (i32.trunc_sat_f64_s (f64.mul (f64.sub (local.get $position) (local.get $whole)) (f64.const 0x800000))) (i32.const 0x1000))
        (i32.trunc_sat_f64_s (f64.mul (local.get $step) (f64.const 0x800000)))
        (i32.add (local.get $sincs) (i32.load offset=@SINC.integerRows (local.get $sinc))) (i32.shl (local.get $taps) (i32.const 1)))
      (return (call $sumIntegerProducts (local.get $sound) (i32.add (local.get $player) (i32.const @PLAYER.products)))))
    (call $resampleFloats (local.get $sound) (local.get $player) (local.get $voice) (local.get $first) (local.get $step) (local.get $sincs) (local.get $sinc))
    (if (i32.eq (local.get $first) (local.get $second))
      (then (memory.copy (i32.add (local.get $sound) (i32.const 256)) (local.get $sound) (i32.const 256)))
      (else
        (call $resampleFloats (i32.add (local.get $sound) (i32.const 256))
          (local.get $player) (local.get $voice) (local.get $second) (local.get $step) (local.get $sincs) (local.get $sinc)))))

  ;; Moves on by a block. While the loop repeats, the position is kept just far enough past the loop's start that no
  ;; sinc reaches back before it.
  (func $advance (param $voice i32) (param $step f64) (param $time f64)
    (local $position f64) (local $loopEnd f64) (local $loopLength f64) (local $reach f64) (local $exit f64)
    (local.set $position (f64.add (f64.load offset=@PLAYING.position (local.get $voice)) (f64.mul (local.get $step) (f64.const @VOICE_BLOCK))))
    (local.set $loopEnd (f64.convert_i32_s (i32.load offset=@VOICE.loopEnd (local.get $voice))))
    (local.set $reach (f64.mul (f64.add (local.get $step) (f64.const 1)) (f64.const @LEAST_TAPS)))
    (if (f64.eq (local.tee $exit (f64.load offset=@PLAYING.loopExit (local.get $voice))) (f64.const inf))
      (then
        (local.set $loopLength (f64.sub (local.get $loopEnd) (f64.convert_i32_s (i32.load offset=@VOICE.loopStart (local.get $voice)))))
        (if (f64.gt (local.get $position) (f64.add (local.get $loopEnd) (global.get $MOST_REACH)))
          (then
            (local.set $position (f64.sub (local.get $position) (f64.mul (local.get $loopLength)
              (f64.ceil (f64.div (f64.sub (local.get $position) (f64.add (local.get $loopEnd) (global.get $MOST_REACH))) (local.get $loopLength))))))))
        ;; On release, the loop is left at the first of its ends that hasn't been read yet.
        (if (i32.and (i32.eq (i32.load offset=@VOICE.looping (local.get $voice)) (i32.const @LOOPING.whileHeld))
              (f64.ge (f64.add (local.get $time) (f64.const @VOICE_BLOCK)) (f64.load offset=@PLAYING.released (local.get $voice))))
          (then
            (f64.store offset=@PLAYING.loopExit (local.get $voice) (f64.add (local.get $loopEnd) (f64.mul (local.get $loopLength) (f64.max (f64.const 0)
              (f64.ceil (f64.div (f64.sub (f64.add (local.get $position) (local.get $reach)) (local.get $loopEnd)) (local.get $loopLength)))))))))))
    (f64.store offset=@PLAYING.position (local.get $voice) (local.get $position))
    (if (f64.gt (f64.sub (f64.sub (local.get $position) (local.get $reach)) (local.get $exit))
          (f64.sub (f64.convert_i32_s (i32.load offset=@VOICE.end (local.get $voice))) (local.get $loopEnd)))
      (then (i32.store offset=@PLAYING.isOver (local.get $voice) (i32.const 1)))))

  ;; The filter is a state-variable one with two states, but it is run four samples at a time: the four outputs and
  ;; the next states are each a weighted sum of the two states and the four inputs. To find the weights, it is run
  ;; here for four samples in three lanes: from each state alone, and from an impulse.
  (func $tuneFilter (param $voice i32) (param $cutoff f64) (param $resonance f64) (param $sampleRate f64)
    (local $angle v128) (local $g f64) (local $damping f64) (local $gain f64) (local $index i32) (local $to i32)
    (local $a1 v128) (local $a2 v128) (local $a3 v128) (local $input v128) (local $s1 v128) (local $s2 v128)
    (local $rest v128) (local $band v128) (local $low v128) (local $output v128)
    (local $fromFirst v128) (local $fromSecond v128) (local $response v128)
    (f64.store offset=@PLAYING.tunedCutoff (local.get $voice) (local.get $cutoff))
    (f64.store offset=@PLAYING.tunedResonance (local.get $voice) (local.get $resonance))
    (local.set $angle (call $cosineAndSine (f64.mul (f64.const 2) (f64.min (f64.const 0.45)
      (f64.div (f64.mul (global.get $LOWEST_HERTZ) (call $exp2 (f64.mul (local.get $cutoff) (global.get $OCTAVES_IN_CENT)))) (local.get $sampleRate))))))
    (local.set $g (f64.div (f64x2.extract_lane 1 (local.get $angle)) (f64x2.extract_lane 0 (local.get $angle))))
    (local.set $damping (call $exp2 (f64.sub (f64.const 0.5) (f64.mul (local.get $resonance) (global.get $OCTAVES_IN_DECIBEL)))))
    (local.set $gain (f64.div (f64.const 1) (f64.add (f64.const 1) (f64.mul (local.get $g) (f64.add (local.get $g) (local.get $damping))))))
    (local.set $a1 (f32x4.splat (f32.demote_f64 (local.get $gain))))
    (local.set $a2 (f32x4.splat (f32.demote_f64 (f64.mul (local.get $gain) (local.get $g)))))
    (local.set $a3 (f32x4.splat (f32.demote_f64 (f64.mul (f64.mul (local.get $gain) (local.get $g)) (local.get $g)))))
    (local.set $s1 (v128.const f32x4 1 0 0 0))
    (local.set $s2 (v128.const f32x4 0 1 0 0))
    (local.set $input (v128.const f32x4 0 0 1 0))
    (loop $samples
      (local.set $rest (f32x4.sub (local.get $input) (local.get $s2)))
      (local.set $band (f32x4.add (f32x4.mul (local.get $a1) (local.get $s1)) (f32x4.mul (local.get $a2) (local.get $rest))))
      (local.set $low (f32x4.add (local.get $s2) (f32x4.add (f32x4.mul (local.get $a2) (local.get $s1)) (f32x4.mul (local.get $a3) (local.get $rest)))))
      (local.set $s1 (f32x4.sub (f32x4.add (local.get $band) (local.get $band)) (local.get $s1)))
      (local.set $s2 (f32x4.sub (f32x4.add (local.get $low) (local.get $low)) (local.get $s2)))
      (local.set $output (f32x4.add
        (f32x4.mul (local.get $input) (f32x4.splat (f32.demote_f64 (f64.load offset=@VOICE.inputShare (local.get $voice)))))
        (f32x4.add
          (f32x4.mul (local.get $band) (f32x4.splat (f32.demote_f64 (f64.mul (local.get $damping) (f64.load offset=@VOICE.bandShare (local.get $voice))))))
          (f32x4.mul (local.get $low) (f32x4.splat (f32.demote_f64 (f64.load offset=@VOICE.lowShare (local.get $voice))))))))
      (local.set $input (v128.const f32x4 0 0 0 0))
      ;; Each lane's output is shifted into its own vector from the top.
      (local.set $fromFirst (i8x16.shuffle 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 (local.get $fromFirst) (local.get $output)))
      (local.set $fromSecond (i8x16.shuffle 4 5 6 7 8 9 10 11 12 13 14 15 20 21 22 23 (local.get $fromSecond) (local.get $output)))
      (local.set $response (i8x16.shuffle 4 5 6 7 8 9 10 11 12 13 14 15 24 25 26 27 (local.get $response) (local.get $output)))
      ;; So far the impulse has done what the last input does in four samples, then the one before it, and so on.
      (local.set $to (i32.sub (i32.add (local.get $voice) (i32.const 80)) (local.get $index)))
      (v128.store offset=@PLAYING.toOutputs (local.get $to) (local.get $response))
      (v128.store offset=@PLAYING.toState (local.get $to) (i8x16.shuffle 8 9 10 11 24 25 26 27 8 9 10 11 24 25 26 27 (local.get $s1) (local.get $s2)))
      (br_if $samples (i32.lt_u (local.tee $index (i32.add (local.get $index) (i32.const 16))) (i32.const 64))))
    (local.set $to (i32.add (local.get $voice) (i32.const 16)))
    (v128.store offset=@PLAYING.toOutputs (local.get $voice) (local.get $fromFirst))
    (v128.store offset=@PLAYING.toOutputs (local.get $to) (local.get $fromSecond))
    (v128.store offset=@PLAYING.toState (local.get $voice) (i8x16.shuffle 0 1 2 3 16 17 18 19 0 1 2 3 16 17 18 19 (local.get $s1) (local.get $s2)))
    (v128.store offset=@PLAYING.toState (local.get $to) (i8x16.shuffle 4 5 6 7 20 21 22 23 4 5 6 7 20 21 22 23 (local.get $s1) (local.get $s2))))

  ;; The state has the first channel's two, then the second's.
  (func $filter (param $sound i32) (param $voice i32)
    (local $end i32) (local $outputs i32) (local $states i32) (local $state v128) (local $a v128) (local $b v128)
    (local.set $end (i32.add (local.get $sound) (i32.const 256)))
    (local.set $outputs (i32.add (local.get $voice) (i32.const @PLAYING.toOutputs)))
    (local.set $states (i32.add (local.get $voice) (i32.const @PLAYING.toState)))
    (local.set $state (v128.load offset=@PLAYING.filterState (local.get $voice)))
    ;; What has died away becomes 0 before it is one of the slow denormal numbers.
    (local.set $state (v128.andnot (local.get $state) (f32x4.lt (f32x4.abs (local.get $state)) (f32x4.splat (f32.const 1e-12)))))
    (loop $fours
      (local.set $a (v128.load (local.get $sound)))
      (local.set $b (v128.load offset=256 (local.get $sound)))
      (v128.store (local.get $sound) (f32x4.add
        (f32x4.add (f32x4.mul (i8x16.shuffle 0 1 2 3 0 1 2 3 0 1 2 3 0 1 2 3 (local.get $state) (local.get $state)) (v128.load (local.get $outputs)))
          (f32x4.mul (i8x16.shuffle 4 5 6 7 4 5 6 7 4 5 6 7 4 5 6 7 (local.get $state) (local.get $state)) (v128.load offset=16 (local.get $outputs))))
        (f32x4.add
          (f32x4.add (f32x4.mul (v128.load32_splat (local.get $sound)) (v128.load offset=32 (local.get $outputs)))
            (f32x4.mul (v128.load32_splat offset=4 (local.get $sound)) (v128.load offset=48 (local.get $outputs))))
          (f32x4.add (f32x4.mul (v128.load32_splat offset=8 (local.get $sound)) (v128.load offset=64 (local.get $outputs)))
            (f32x4.mul (v128.load32_splat offset=12 (local.get $sound)) (v128.load offset=80 (local.get $outputs)))))))
      (v128.store offset=256 (local.get $sound) (f32x4.add
        (f32x4.add (f32x4.mul (i8x16.shuffle 8 9 10 11 8 9 10 11 8 9 10 11 8 9 10 11 (local.get $state) (local.get $state)) (v128.load (local.get $outputs)))
          (f32x4.mul (i8x16.shuffle 12 13 14 15 12 13 14 15 12 13 14 15 12 13 14 15 (local.get $state) (local.get $state)) (v128.load offset=16 (local.get $outputs))))
        (f32x4.add
          (f32x4.add (f32x4.mul (v128.load32_splat offset=256 (local.get $sound)) (v128.load offset=32 (local.get $outputs)))
            (f32x4.mul (v128.load32_splat offset=260 (local.get $sound)) (v128.load offset=48 (local.get $outputs))))
          (f32x4.add (f32x4.mul (v128.load32_splat offset=264 (local.get $sound)) (v128.load offset=64 (local.get $outputs)))
            (f32x4.mul (v128.load32_splat offset=268 (local.get $sound)) (v128.load offset=80 (local.get $outputs)))))))
      (local.set $state (f32x4.add
        (f32x4.add (f32x4.mul (i8x16.shuffle 0 1 2 3 0 1 2 3 8 9 10 11 8 9 10 11 (local.get $state) (local.get $state)) (v128.load (local.get $states)))
          (f32x4.mul (i8x16.shuffle 4 5 6 7 4 5 6 7 12 13 14 15 12 13 14 15 (local.get $state) (local.get $state)) (v128.load offset=16 (local.get $states))))
        (f32x4.add
          (f32x4.add (f32x4.mul (i8x16.shuffle 0 1 2 3 0 1 2 3 16 17 18 19 16 17 18 19 (local.get $a) (local.get $b)) (v128.load offset=32 (local.get $states)))
            (f32x4.mul (i8x16.shuffle 4 5 6 7 4 5 6 7 20 21 22 23 20 21 22 23 (local.get $a) (local.get $b)) (v128.load offset=48 (local.get $states))))
          (f32x4.add (f32x4.mul (i8x16.shuffle 8 9 10 11 8 9 10 11 24 25 26 27 24 25 26 27 (local.get $a) (local.get $b)) (v128.load offset=64 (local.get $states)))
            (f32x4.mul (i8x16.shuffle 12 13 14 15 12 13 14 15 28 29 30 31 28 29 30 31 (local.get $a) (local.get $b)) (v128.load offset=80 (local.get $states)))))))
      (br_if $fours (i32.lt_u (local.tee $sound (i32.add (local.get $sound) (i32.const 16))) (local.get $end))))
    (v128.store offset=@PLAYING.filterState (local.get $voice) (local.get $state)))

  ;; Adds both sounds, through the envelope, to both sums. `gains` are left and right of the first, then of the second.
  (func $mix (param $at i32) (param $envelope i32) (param $gains v128)
    (local $end i32) (local $a v128) (local $b v128) (local $leftA v128) (local $rightA v128) (local $leftB v128) (local $rightB v128)
    (local.set $end (i32.add (local.get $at) (i32.const 256)))
    (local.set $leftA (f32x4.splat (f32x4.extract_lane 0 (local.get $gains))))
    (local.set $rightA (f32x4.splat (f32x4.extract_lane 1 (local.get $gains))))
    (local.set $leftB (f32x4.splat (f32x4.extract_lane 2 (local.get $gains))))
    (local.set $rightB (f32x4.splat (f32x4.extract_lane 3 (local.get $gains))))
    (loop $fours
      (local.set $a (f32x4.mul (v128.load offset=@PLAYER.sounds (local.get $at)) (v128.load (local.get $envelope))))
      (local.set $b (f32x4.mul (v128.load offset=@PLAYER.secondSound (local.get $at)) (v128.load (local.get $envelope))))
      (v128.store offset=@PLAYER.left (local.get $at) (f32x4.add (v128.load offset=@PLAYER.left (local.get $at))
        (f32x4.add (f32x4.mul (local.get $a) (local.get $leftA)) (f32x4.mul (local.get $b) (local.get $leftB)))))
      (v128.store offset=@PLAYER.right (local.get $at) (f32x4.add (v128.load offset=@PLAYER.right (local.get $at))
        (f32x4.add (f32x4.mul (local.get $a) (local.get $rightA)) (f32x4.mul (local.get $b) (local.get $rightB)))))
      (local.set $envelope (i32.add (local.get $envelope) (i32.const 16)))
      (br_if $fours (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $end)))))

  ;; Gains move in a straight line: the sound is mixed at the old ones, and then the difference is faded in.
  (func $mixMoving (param $player i32) (param $from v128) (param $to v128)
    (local $envelope i32) (local $at i32) (local $share v128)
    (local.set $at (local.tee $envelope (i32.add (local.get $player) (i32.const @PLAYER.envelope))))
    (call $mix (local.get $player) (local.get $envelope) (local.get $from))
    (if (i32.eqz (v128.any_true (v128.xor (local.get $from) (local.get $to)))) (then (return)))
    (local.set $share (v128.const f32x4 0x1p-6 0x2p-6 0x3p-6 0x4p-6))
    (loop $fours
      (v128.store (local.get $at) (f32x4.mul (v128.load (local.get $at)) (local.get $share)))
      (local.set $share (f32x4.add (local.get $share) (v128.const f32x4 0x4p-6 0x4p-6 0x4p-6 0x4p-6)))
      (br_if $fours (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.add (local.get $envelope) (i32.const 256)))))
    (call $mix (local.get $player) (local.get $envelope) (f32x4.sub (local.get $to) (local.get $from))))

  ;; One block of a voice that has begun by the block's end. `time` counts from the voice's own start.
  (func $playVoice (param $player i32) (param $voice i32) (param $time f64) (param $cents f64)
    (local $sampleRate f64) (local $step f64) (local $resonance f64) (local $cutoff f64) (local $sound i32) (local $gains v128)
    (local.set $sampleRate (f64.load offset=@PROGRAM.sampleRate (i32.load offset=@PLAYER.program (local.get $player))))
    (local.set $sound (i32.add (local.get $player) (i32.const @PLAYER.sounds)))
    (global.set $cents (f64.add (local.get $cents) (f64.load offset=@VOICE.pitch (local.get $voice))))
    (global.set $cutoff (f64.load offset=@VOICE.cutoff (local.get $voice)))
    (global.set $decibels (f64.neg (f64.max (f64.load offset=@VOICE.attenuation (local.get $voice)) (f64.load offset=@VOICE.leastAttenuation (local.get $voice)))))
    (call $readSources (local.get $voice) (f64.add (local.get $time) (f64.const 32)) (local.get $sampleRate))
    (local.set $step (f64.mul (f64.load offset=@VOICE.step (local.get $voice)) (call $exp2 (f64.div (global.get $cents) (f64.const 1200)))))
    (local.set $resonance (f64.load offset=@VOICE.resonance (local.get $voice)))
    (if (f64.ne (f64.load offset=@VOICE.resonanceLoss (local.get $voice)) (f64.const 0))
      (then (local.set $resonance (f64.max (local.get $resonance) (f64.const 0)))))
    (local.set $resonance (call $clamp (local.get $resonance) (f64.const -40) (f64.const 96)))
    (local.set $gains (f32x4.mul (v128.load offset=@PLAYING.panGains (local.get $voice)) (f32x4.splat (f32.demote_f64 (call $exp2
      (f64.sub (f64.mul (global.get $decibels) (global.get $OCTAVES_IN_DECIBEL))
        (f64.mul (f64.load offset=@VOICE.resonanceLoss (local.get $voice))
          (f64.sub (f64.mul (local.get $resonance) (global.get $OCTAVES_IN_DECIBEL)) (f64.const 0.5)))))))))
    (if (i32.eqz (f64.le (local.get $step) (f64.const @MOST_STEP)))
      (then (local.set $step (f64.const @MOST_STEP)) (local.set $gains (v128.const f64x2 0 0))))
    (if (i32.eqz (i32.load offset=@PLAYING.hasStarted (local.get $voice)))
      (then
        (i32.store offset=@PLAYING.hasStarted (local.get $voice) (i32.const 1))
        (v128.store offset=@PLAYING.gains (local.get $voice) (local.get $gains))
        (f64.store offset=@PLAYING.position (local.get $voice)
          (f64.add (f64.convert_i32_s (i32.load offset=@VOICE.start (local.get $voice))) (f64.mul (local.get $time) (local.get $step))))))
    (call $resample (local.get $player) (local.get $voice) (local.get $step))

    (local.set $cutoff (call $clamp (global.get $cutoff) (global.get $LOWEST_CUTOFF) (f64.const @OPEN_CUTOFF)))
    (if (i32.or (i32.or (i32.load offset=@PLAYING.filterIsOn (local.get $voice)) (i32.load offset=@VOICE.isFiltered (local.get $voice)))
          (i32.or (f64.lt (local.get $cutoff) (f64.const @OPEN_CUTOFF)) (f64.gt (local.get $resonance) (f64.const 0))))
      (then
        ;; A lowpass that closes during a note takes up the sound where it is.
        (if (i32.lt_u (i32.load offset=@PLAYING.filterIsOn (local.get $voice)) (f64.gt (local.get $time) (f64.const 0)))
          (then
            (v128.store offset=@PLAYING.filterState (local.get $voice)
              (f32x4.replace_lane 3 (f32x4.replace_lane 1 (v128.const f32x4 0 0 0 0) (f32.load (local.get $sound))) (f32.load offset=256 (local.get $sound))))))
        (i32.store offset=@PLAYING.filterIsOn (local.get $voice) (i32.const 1))
        ;; A change of under a cent can wait.
        (if (i32.or (f64.ge (f64.abs (f64.sub (local.get $cutoff) (f64.load offset=@PLAYING.tunedCutoff (local.get $voice)))) (f64.const 1))
              (f64.ne (local.get $resonance) (f64.load offset=@PLAYING.tunedResonance (local.get $voice))))
          (then (call $tuneFilter (local.get $voice) (local.get $cutoff) (local.get $resonance) (local.get $sampleRate))))
        (call $filter (local.get $sound) (local.get $voice))))

    (call $drawEnvelope (i32.add (local.get $player) (i32.const @PLAYER.envelope)) (local.get $voice) (local.get $time))
    (call $mixMoving (local.get $player) (v128.load offset=@PLAYING.gains (local.get $voice)) (local.get $gains))
    (v128.store offset=@PLAYING.gains (local.get $voice) (local.get $gains))
    (call $advance (local.get $voice) (local.get $step) (local.get $time)))

  ;; A program of 0 has no voices.
  (func $voiceCount (param $program i32) (result i32)
    (select (i32.load offset=@PROGRAM.voiceCount (local.get $program)) (i32.const 0) (local.get $program)))

  (func (export "voicesBytes") (param $program i32) (result f64)
    (f64.convert_i32_u (i32.add (i32.const @PLAYER.voices) (i32.mul (call $voiceCount (local.get $program)) (i32.const @PLAYING.bytes)))))

  ;; The player is zeros. `length` is how long the key is down.
  (func (export "startVoices") (param $player i32) (param $program i32) (param $length f64)
    (local $count i32) (local $voice i32) (local $original i32) (local $origin f64)
    (if (i32.eqz (local.tee $count (call $voiceCount (local.get $program)))) (then (return)))
    (i32.store offset=@PLAYER.program (local.get $player) (local.get $program))
    (local.set $voice (i32.add (local.get $player) (i32.const @PLAYER.voices)))
    (local.set $original (i32.add (local.get $program) (i32.const @PROGRAM.voices)))
    (loop $voices
      (local.set $origin (f64.add (f64.load offset=@VOICE.delay (local.get $original))
        (select (local.get $length) (f64.const 0) (i32.load offset=@VOICE.waitsForRelease (local.get $original)))))
      (f64.store offset=@PLAYING.origin (local.get $voice) (local.get $origin))
      (f64.store offset=@PLAYING.released (local.get $voice) (f64.sub
        (f64.min (f64.load offset=@VOICE.releaseAt (local.get $original))
          (select (f64.const inf) (local.get $length) (i32.load offset=@VOICE.ignoresRelease (local.get $original))))
        (local.get $origin)))
      (f64.store offset=@PLAYING.choked (local.get $voice) (f64.sub (f64.load offset=@VOICE.chokeAt (local.get $original)) (local.get $origin)))
      (f64.store offset=@PLAYING.loopExit (local.get $voice)
        (select (f64.const inf) (f64.convert_i32_s (i32.load offset=@VOICE.loopEnd (local.get $original))) (i32.load offset=@VOICE.looping (local.get $original))))
      (local.set $voice (i32.add (local.get $voice) (i32.const @PLAYING.bytes)))
      (local.set $original (i32.add (local.get $original) (i32.const @VOICE.bytes)))
      (br_if $voices (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  ;; Gives whether the controller has moved.
  (func $setController (param $player i32) (param $index i32) (param $position f64) (result i32)
    (local.set $player (i32.add (local.get $player) (i32.shl (local.get $index) (i32.const 3))))
    (f64.ne (local.get $position) (f64.load offset=@PLAYER.controllers (local.get $player)))
    (f64.store offset=@PLAYER.controllers (local.get $player) (local.get $position)))

  ;; Hands over the sums as doubles, and clears them.
  (func $deliver (param $player i32)
    (local $at i32) (local $to i32) (local $left v128) (local $right v128)
    (local.set $to (local.tee $at (local.get $player)))
    (loop $fours
      (local.set $left (v128.load offset=@PLAYER.left (local.get $at)))
      (local.set $right (v128.load offset=@PLAYER.right (local.get $at)))
      (v128.store offset=@PLAYER.left (local.get $at) (v128.const i32x4 0 0 0 0))
      (v128.store offset=@PLAYER.right (local.get $at) (v128.const i32x4 0 0 0 0))
      (v128.store (local.get $to) (f64x2.promote_low_f32x4 (local.get $left)))
      (v128.store offset=16 (local.get $to) (f64x2.promote_low_f32x4 (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $left) (local.get $left))))
      (v128.store offset=512 (local.get $to) (f64x2.promote_low_f32x4 (local.get $right)))
      (v128.store offset=528 (local.get $to) (f64x2.promote_low_f32x4 (i8x16.shuffle 8 9 10 11 12 13 14 15 8 9 10 11 12 13 14 15 (local.get $right) (local.get $right))))
      (local.set $to (i32.add (local.get $to) (i32.const 32)))
      (br_if $fours (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (i32.add (local.get $player) (i32.const 256))))))

  ;; The next block. The key may have a fraction. The controllers are those of MOVING_CONTROLLERS, in MIDI's units;
  ;; a modulation below 0 stands for the bank's own.
  (func (export "playVoices") (param $player i32) (param $key f64)
    (param $modulation f64) (param $volume f64) (param $balance f64) (param $expression f64) (param $pressure f64) (param $wheel f64)
    (local $program i32) (local $count i32) (local $voice i32) (local $original i32) (local $hasMoved i32) (local $clock f64) (local $time f64)
    (if (i32.eqz (local.tee $program (i32.load offset=@PLAYER.program (local.get $player)))) (then (return)))
    (if (f64.lt (local.get $modulation) (f64.const 0))
      (then (local.set $modulation (f64.load offset=@PROGRAM.restingModulation (local.get $program)))))
    (local.set $hasMoved (i32.or
      (i32.or (i32.or (call $setController (local.get $player) (i32.const 0) (local.get $modulation))
          (call $setController (local.get $player) (i32.const 1) (local.get $volume)))
        (i32.or (call $setController (local.get $player) (i32.const 2) (local.get $balance))
          (call $setController (local.get $player) (i32.const 3) (local.get $expression))))
      (i32.or (call $setController (local.get $player) (i32.const 4) (local.get $pressure))
        (call $setController (local.get $player) (i32.const 5) (local.get $wheel)))))
    (local.set $clock (f64.load offset=@PLAYER.clock (local.get $player)))
    (f64.store offset=@PLAYER.clock (local.get $player) (f64.add (local.get $clock) (f64.const @VOICE_BLOCK)))
    (local.set $count (i32.load offset=@PROGRAM.voiceCount (local.get $program)))
    (local.set $voice (i32.add (local.get $player) (i32.const @PLAYER.voices)))
    (local.set $original (i32.add (local.get $program) (i32.const @PROGRAM.voices)))
    (loop $voices
      (local.set $time (f64.sub (local.get $clock) (f64.load offset=@PLAYING.origin (local.get $voice))))
      (if (i32.gt_u (f64.gt (local.get $time) (f64.const -@VOICE_BLOCK)) (i32.load offset=@PLAYING.isOver (local.get $voice)))
        (then
          (if (i32.or (local.get $hasMoved) (i32.eqz (i32.load offset=@PLAYING.hasStarted (local.get $voice))))
            (then (call $modulate (local.get $player) (local.get $voice) (local.get $original))))
          (call $playVoice (local.get $player) (local.get $voice) (local.get $time) (f64.mul (local.get $key) (f64.const 100)))))
      (local.set $voice (i32.add (local.get $voice) (i32.const @PLAYING.bytes)))
      (local.set $original (i32.add (local.get $original) (i32.const @VOICE.bytes)))
      (br_if $voices (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (call $deliver (local.get $player))))
